package dev.earshot.route.routing;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.route.hop.Hops;
import dev.earshot.route.wire.Packet;
import dev.earshot.route.wire.RouteMetric;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Link;
import dev.earshot.spi.Origin;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Moves packets along routes, and tells a source when its route has broken. */
public final class Router {
  /** Those who send and receive packets at this node. */
  public interface Endpoint {
    void onPacket(ByteBuffer packet);

    /** Called when a route to the node has appeared or broken. */
    void onRouteChanged(long to);
  }

  /** Past this loss, a neighbour is sought like any node, in case a detour is better. */
  private static final double MAX_DIRECT_LOSS = 0.6;

  private static final long ERROR_INTERVAL_NANOS = MILLISECONDS.toNanos(100);
  private static final int MAX_ERRORS_PER_INTERVAL = 256;

  public final long self;
  public final Hops hops;

  private final Context context;
  private final Endpoint endpoint;
  private final RouteTable routes;
  private final Map<Long, Link> neighbors = new HashMap<>();
  private final Set<Long> recentErrors = new HashSet<>();
  private final LoopDetector loops;
  private final Counter relayed;
  private final Counter unroutable;
  private final Counter breaks;

  public Router(Context context, Endpoint endpoint) {
    this.context = context;
    this.endpoint = endpoint;
    self = context.self().id().fingerprint();
    hops = new Hops(context, this::onLinkFailure);
    routes = new RouteTable(context);
    loops = new LoopDetector(context::nanos, context.stretch());
    relayed = context.counter("reactive.relayed");
    unroutable = context.counter("reactive.dropped", "reason", "no-route");
    breaks = context.counter("reactive.breaks");
  }

  public boolean isNeighbor(long node) {
    return neighbors.containsKey(node);
  }

  public boolean hasRoute(long to) {
    return to == self || nextHop(to) != null;
  }

  /** Tells whether packets for that node still wait at this one. */
  public boolean isBacklogged(long to) {
    Link link = nextHop(to);
    return link != null && hops.sender(link).isBacklogged();
  }

  /**
   * Tells whether the route takes another message now. If not, runs the task when it might.
   *
   * @param mayPass whether the message is short, and its stream has few in flight
   */
  public boolean hasRoom(long to, boolean mayPass, Runnable otherwise) {
    Link link = nextHop(to);
    if (link == null
        || hops.sender(link).hasRoom()
        || (mayPass && hops.sender(link).letsShortPass())) {
      return true;
    }
    hops.sender(link).whenRoom(otherwise);
    return false;
  }

  public FrameWriter begin(int kind, long to) {
    return Packet.begin(kind, to, self);
  }

  /** Sends a packet from {@link #begin} that has been filled. Without a route it is dropped. */
  public void send(FrameWriter filled) {
    ByteBuffer packet = filled.toBuffer();
    long to = Packet.to(packet);
    if (to == self) {
      context.after(0, () -> endpoint.onPacket(packet));
      return;
    }
    Link link = nextHop(to);
    if (link == null) {
      unroutable.increment();
    } else {
      hops.send(link, packet, Packet.kind(packet) == Packet.FRAGMENT);
    }
  }

  void learn(long to, Link link, @Nullable RouteMetric metric) {
    if (to != self && routes.learn(to, link, metric) && goodLinkTo(to) == null) {
      endpoint.onRouteChanged(to);
    }
  }

  public void onPacket(Link from, ByteBuffer frame) {
    Wire.require(
        frame.remaining() <= context.maxFrame() - Packet.HOP_HEADER_BYTES, "packet too large");
    ByteBuffer packet = Packet.arrived(frame);
    long source = Packet.from(packet);
    int kind = Packet.kind(packet);
    if (kind == Packet.ROUTE_ERROR) {
      if (routes.use(source) == from) {
        routes.forget(source);
      }
    } else if (kind == Packet.ROUTE_REPLY) {
      RouteMetric metric = RouteMetric.read(Packet.rest(packet)).over(from);
      Packet.rest(packet).put(metric.write(new FrameWriter()).toBuffer());
      learn(source, from, metric);
    } else {
      learn(source, from, null);
    }
    if (Packet.to(packet) != self) {
      relay(from, packet);
    } else if (kind == Packet.ROUTE_ERROR || kind == Packet.ROUTE_REPLY) {
      endpoint.onRouteChanged(source);
    } else {
      endpoint.onPacket(packet);
    }
  }

  public void onLinkUp(Link link) {
    Origin peer = link.peer();
    if (peer != null && peer.id().fingerprint() != self) {
      neighbors.put(peer.id().fingerprint(), link);
      endpoint.onRouteChanged(peer.id().fingerprint());
    }
  }

  public void onLinkDown(Link link) {
    Origin peer = link.peer();
    if (peer != null) {
      neighbors.remove(peer.id().fingerprint(), link);
    }
    hops.onLinkDown(link);
  }

  public void trim() {
    routes.trim();
  }

  private @Nullable Link nextHop(long to) {
    Link direct = goodLinkTo(to);
    return direct != null ? direct : routes.use(to);
  }

  private @Nullable Link goodLinkTo(long neighbor) {
    Link link = neighbors.get(neighbor);
    return link != null && link.loss() < MAX_DIRECT_LOSS && !hops.isStalled(link) ? link : null;
  }

  private void relay(Link from, ByteBuffer packet) {
    Link next = nextHop(Packet.to(packet));
    if (next != null
        && !context.isLeaf()
        && next != from
        && Packet.hops(packet) < Packet.MAX_HOPS
        && !loops.isLooping(Packet.from(packet), Packet.to(packet), Packet.hops(packet))) {
      relayed.increment();
      hops.relay(from, next, packet);
    } else {
      routes.forget(Packet.to(packet));
      sendRouteError(packet);
    }
  }

  private void onLinkFailure(Link link, List<ByteBuffer> stranded) {
    if (!stranded.isEmpty()) {
      breaks.increment();
      routes.forget(link);
      stranded.stream()
          .filter(p -> Packet.kind(p) != Packet.ROUTE_REQUEST)
          .forEach(this::sendRouteError);
    }
  }

  /** Drops a packet, and tells its source once for the whole burst. */
  private void sendRouteError(ByteBuffer packet) {
    unroutable.increment();
    long source = Packet.from(packet);
    long target = Packet.to(packet);
    if (Packet.kind(packet) == Packet.ROUTE_ERROR
        || recentErrors.size() >= MAX_ERRORS_PER_INTERVAL
        || !recentErrors.add(Hashes.of(source, target))) {
      return;
    }
    if (recentErrors.size() == 1) {
      context.after(context.stretched(ERROR_INTERVAL_NANOS), recentErrors::clear);
    }
    if (source == self) {
      endpoint.onRouteChanged(target);
    } else {
      send(Packet.begin(Packet.ROUTE_ERROR, source, target));
    }
  }
}
