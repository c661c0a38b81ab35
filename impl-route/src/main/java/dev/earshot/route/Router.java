package dev.earshot.route;

import dev.earshot.toolkit.wire.FrameWriter;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Link;
import dev.earshot.spi.Origin;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Moves packets along routes, and tells a source when its route has broken. */
final class Router {
  /** Those who send and receive packets at this node. */
  interface Ends {
    void onPacket(ByteBuffer packet);

    /** Called when a route to the node has appeared or broken. */
    void onRouteChanged(long to);
  }

  /** Past this loss, a neighbour is sought like any node, in case a detour is better. */
  private static final double POOR_LINK = 0.6;

  private static final long COMPLAINT_PAUSE = MILLISECONDS.toNanos(100);
  private static final int MAX_COMPLAINTS_PER_PAUSE = 256;

  final long self;
  final Hops hops;

  private final Context context;
  private final Ends ends;
  private final Routes routes;
  private final Map<Long, Link> neighbors = new HashMap<>();
  private final Set<Long> complaints = new HashSet<>();
  private final Counter relayed;
  private final Counter unroutable;
  private final Counter breaks;

  Router(Context context, Ends ends) {
    this.context = context;
    this.ends = ends;
    self = context.self().id().fingerprint();
    hops = new Hops(context, this::onLinkFailure);
    routes = new Routes(context);
    relayed = context.counter("reactive.relayed");
    unroutable = context.counter("reactive.dropped", "reason", "no-route");
    breaks = context.counter("reactive.breaks");
  }

  boolean isNeighbor(long node) {
    return neighbors.containsKey(node);
  }

  boolean hasRoute(long to) {
    return to == self || nextHop(to) != null;
  }

  /** Tells whether the route takes another message now. If not, runs the task when it might. */
  boolean hasRoom(long to, Runnable otherwise) {
    Link link = nextHop(to);
    if (link == null || hops.sender(link).hasRoom()) {
      return true;
    }
    hops.sender(link).whenRoom(otherwise);
    return false;
  }

  FrameWriter begin(int kind, long to) {
    return Packet.begin(kind, to, self);
  }

  /** Sends a packet from {@link #begin} that has been filled. Without a route it is dropped. */
  void send(FrameWriter filled) {
    ByteBuffer packet = filled.toBuffer();
    long to = Packet.to(packet);
    if (to == self) {
      context.after(0, () -> ends.onPacket(packet));
      return;
    }
    Link link = nextHop(to);
    if (link == null) {
      unroutable.increment();
    } else {
      hops.send(link, packet, Packet.kind(packet) == Packet.PIECE);
    }
  }

  void learn(long to, Link link, @Nullable Trail trail) {
    if (to != self && routes.learn(to, link, trail)) {
      ends.onRouteChanged(to);
    }
  }

  void onPacket(Link from, ByteBuffer frame) {
    Wire.require(frame.remaining() <= context.maxFrame() - Packet.HOP_HEADER, "packet too large");
    ByteBuffer packet = Packet.arrived(frame);
    long source = Packet.from(packet);
    int kind = Packet.kind(packet);
    if (kind == Packet.BROKEN) {
      if (routes.use(source) == from) {
        routes.forget(source);
      }
    } else if (kind == Packet.FOUND) {
      Trail trail = Trail.read(Packet.rest(packet)).over(from);
      Packet.rest(packet).put(trail.write(new FrameWriter()).toBuffer());
      learn(source, from, trail);
    } else {
      learn(source, from, null);
    }
    if (Packet.to(packet) != self) {
      relay(from, packet);
    } else if (kind == Packet.BROKEN || kind == Packet.FOUND) {
      ends.onRouteChanged(source);
    } else {
      ends.onPacket(packet);
    }
  }

  void onLinkUp(Link link) {
    Origin peer = link.peer();
    if (peer != null && peer.id().fingerprint() != self) {
      neighbors.put(peer.id().fingerprint(), link);
      ends.onRouteChanged(peer.id().fingerprint());
    }
  }

  void onLinkDown(Link link) {
    Origin peer = link.peer();
    if (peer != null) {
      neighbors.remove(peer.id().fingerprint(), link);
    }
    hops.onLinkDown(link);
  }

  void trim() {
    routes.trim();
  }

  private @Nullable Link nextHop(long to) {
    Link direct = neighbors.get(to);
    boolean good = direct != null && direct.loss() < POOR_LINK && !hops.isStalled(direct);
    return good ? direct : routes.use(to);
  }

  private void relay(Link from, ByteBuffer packet) {
    Link next = nextHop(Packet.to(packet));
    if (next != null && next != from && Packet.hops(packet) < Packet.MAX_HOPS) {
      relayed.increment();
      hops.relay(from, next, packet);
    } else {
      routes.forget(Packet.to(packet));
      complain(packet);
    }
  }

  private void onLinkFailure(Link link, List<ByteBuffer> stranded) {
    if (!stranded.isEmpty()) {
      breaks.increment();
      routes.forget(link);
      stranded.stream().filter(p -> Packet.kind(p) != Packet.SEEK).forEach(this::complain);
    }
  }

  /** Drops a packet, and tells its source once for the whole burst. */
  private void complain(ByteBuffer packet) {
    unroutable.increment();
    long source = Packet.from(packet);
    long target = Packet.to(packet);
    if (Packet.kind(packet) == Packet.BROKEN
        || complaints.size() >= MAX_COMPLAINTS_PER_PAUSE
        || !complaints.add(Hashes.of(source, target))) {
      return;
    }
    if (complaints.size() == 1) {
      context.after(COMPLAINT_PAUSE, complaints::clear);
    }
    if (source == self) {
      ends.onRouteChanged(target);
    } else {
      send(Packet.begin(Packet.BROKEN, source, target));
    }
  }
}
