package dev.earshot.core;

import dev.earshot.NodeId;
import dev.earshot.core.Drops.Reason;
import dev.earshot.core.Neighbor.Inquiry;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Decides which neighbours have a two-way link.
 *
 * <p>A stranger becomes a link by echoing a fresh nonce. After that its beacons suffice. When two
 * are missed it is probed, the longer the lossier the link, and only then given up.
 */
final class LinkSensor {
  /** Leaves room beyond the promised limit for runs that have ended and not yet timed out. */
  private static final int CAPACITY = Limits.NEIGHBORS + 100;

  private static final ByteBuffer NO_RUNS = ByteBuffer.allocate(0);

  interface Listener {
    /** Tells that the node is about to give a stranger its identity. */
    void introducing();

    void up(PeerLink link);

    void down(PeerLink link, Link.End end);
  }

  private final Loop loop;
  private final Outbox outbox;
  private final LinkTiming timing;
  private final Drops drops;
  private final Self self;
  private final Listener listener;
  private final Revocations revocations;
  private final Prober prober;
  private final Alarm sweep;
  private final Shares places = new Shares(CAPACITY);

  /** Changed under its own lock, so that other threads can copy it. */
  private final Map<Long, Neighbor> table = new LinkedHashMap<>();

  LinkSensor(
      Loop loop, Outbox outbox, LinkTiming timing, Drops drops, Self self, Listener listener) {
    this.loop = loop;
    this.outbox = outbox;
    this.timing = timing;
    this.drops = drops;
    this.self = self;
    this.listener = listener;
    revocations = new Revocations(outbox);
    prober = new Prober(loop, outbox, timing, revocations, this::introduce, this::onNoAnswer);
    sweep = new Alarm(loop, this::sweep);
  }

  /** Returns all that are heard, two-way or not. Safe from any thread. */
  List<Neighbor> neighbors() {
    synchronized (table) {
      return List.copyOf(table.values());
    }
  }

  /** Forgets every neighbour without a word, once the node has stopped. */
  void clear() {
    synchronized (table) {
      table.clear();
    }
  }

  boolean isSettled() {
    return !prober.isAsking();
  }

  /** Notes a sound datagram and returns its sender, or null if the datagram is to be dropped. */
  @Nullable Neighbor heard(Object address, ByteBuffer datagram) {
    Neighbor neighbor = table.get(Envelope.run(datagram));
    if (neighbor == null) {
      if (!places.take(address)) {
        drops.count(Reason.NEIGHBORS);
        return null;
      }
      neighbor = meet(Envelope.run(datagram), address);
    }
    boolean unicast = Envelope.isUnicast(datagram);
    int skipped =
        Envelope.isSealed(datagram) && !neighbor.freshness.accept(Seal.serialOf(datagram))
            ? CounterWindow.SEEN
            : (unicast ? neighbor.unicasts : neighbor.multicasts)
                .accept(Envelope.counter(datagram));
    if (skipped == CounterWindow.SEEN) {
      drops.count(Reason.DUPLICATE);
      return null;
    }
    if (!unicast) {
      neighbor.loss.arrived(skipped);
      neighbor.address = address;
    }
    neighbor.lastHeard = loop.nanos();
    if (neighbor.inquiry == Inquiry.SILENCE) {
      prober.stopAsking(neighbor);
    }
    return neighbor;
  }

  private Neighbor meet(long run, Object address) {
    Neighbor stranger = new Neighbor(run, address, timing.interval(), loop.nanos());
    synchronized (table) {
      table.put(run, stranger);
    }
    prober.ask(stranger, Inquiry.ECHO, LinkTiming.FIRST_CHALLENGES, table.size());
    sweep.within(LinkTiming.silence(stranger.interval));
    return stranger;
  }

  /** Takes one of the node's own frames. Unknown ones are skipped. */
  void onFrame(Neighbor from, int type, ByteBuffer frame) {
    int me = Envelope.shortRun(self.run());
    switch (type) {
      case Envelope.BEACON -> {
        int count = Wire.getByte(frame);
        from.interval = Math.max(1, Wire.getByte(frame)) * LinkTiming.INTERVAL_UNIT;
        sweep.within(LinkTiming.silence(from.interval));
        onRevocations(from, count, NO_RUNS);
      }
      case Envelope.REVOKE -> onRevocations(from, Wire.getByte(frame), frame);
      case Envelope.IDENTITY -> {
        if (from.link == null) {
          from.identity = Identity.decode(frame);
          confirmIfProven(from);
        }
      }
      case Envelope.CHALLENGE, Envelope.PROBE -> {
        if (prober.onQuestion(from, type, frame, me, table.size()) && from.link == null) {
          prober.ask(from, Inquiry.ECHO, LinkTiming.HOPEFUL_CHALLENGES, table.size());
        }
      }
      case Envelope.ECHO -> {
        if (prober.onEcho(from, frame, me)) {
          if (from.link == null) {
            from.freshness.refuseEarlier();
          }
          confirmIfProven(from);
        }
      }
      case Envelope.GOODBYE -> remove(from, Link.End.GOODBYE);
      default -> {}
    }
  }

  /** Queues link sensing's share of a beacon. */
  void writeBeacon() {
    revocations.repeat();
    long units = (timing.interval() + LinkTiming.INTERVAL_UNIT - 1) / LinkTiming.INTERVAL_UNIT;
    outbox.control(
        Envelope.BEACON, ByteBuffer.wrap(new byte[] {revocations.count(), (byte) units}));
  }

  /** Challenges strangers that have not answered: in each beacon at first, then in every fourth. */
  void onBeaconInterval() {
    List<Neighbor> strangers = new ArrayList<>();
    for (Neighbor neighbor : table.values()) {
      if (neighbor.link == null
          && (++neighbor.intervalsUnproven < 8 || neighbor.intervalsUnproven % 4 == 0)) {
        strangers.add(neighbor);
      }
    }
    prober.challengeAgain(strangers);
  }

  /** Has every link proven again, since the neighbours do not know this node's new run. */
  void beginRun() {
    revocations.beginRun();
    table.values().stream().filter(n -> n.link != null).forEach(n -> probe(n, Inquiry.ECHO));
  }

  private Identity introduce() {
    listener.introducing();
    return self.identity();
  }

  private void onRevocations(Neighbor from, int count, ByteBuffer runs) {
    if (from.link != null
        && Revocations.mayConcern(from, count, runs, Envelope.shortRun(self.run()))
        && from.inquiry != Inquiry.ECHO) {
      probe(from, Inquiry.ECHO);
    }
  }

  private void probe(Neighbor neighbor, Inquiry inquiry) {
    prober.ask(neighbor, inquiry, LinkTiming.probes(neighbor.loss.upperBound()), table.size());
  }

  private void confirmIfProven(Neighbor neighbor) {
    Identity identity = neighbor.identity;
    if (identity == null || !neighbor.echoed || table.get(neighbor.run) != neighbor) {
      return;
    }
    prober.stopAsking(neighbor);
    if (neighbor.link == null) {
      probeEarlierRuns(identity.name());
      PeerLink link = new PeerLink(neighbor, identity, self.privacy().nameOf(identity));
      neighbor.link = link;
      neighbor.isBeingMet = false;
      listener.up(link);
    }
  }

  /** A second run under one name is most likely a restart, so the first need not be waited for. */
  private void probeEarlierRuns(@Nullable NodeId name) {
    for (Neighbor other : table.values()) {
      PeerLink link = other.link;
      if (name != null && link != null && name.equals(link.identity.name()) && !link.isInDoubt()) {
        probe(other, Inquiry.SILENCE);
      }
    }
  }

  private void sweep() {
    long now = loop.nanos();
    for (Neighbor neighbor : neighbors()) {
      long limit = LinkTiming.silence(neighbor.interval);
      long left = neighbor.lastHeard + (neighbor.link == null ? 2 * limit : limit) - now;
      if (left <= 0 && neighbor.link == null) {
        remove(neighbor, Link.End.LOST);
      } else if (left > 0) {
        sweep.within(Math.min(left, limit));
      } else {
        if (neighbor.inquiry == Inquiry.NONE) {
          probe(neighbor, Inquiry.SILENCE);
        }
        sweep.within(limit);
      }
    }
  }

  private void onNoAnswer(Neighbor neighbor) {
    neighbor.isBeingMet = false;
    if (neighbor.link != null) {
      remove(neighbor, Link.End.LOST);
    }
  }

  private void remove(Neighbor neighbor, Link.End end) {
    synchronized (table) {
      if (table.remove(neighbor.run, neighbor)) {
        places.giveBack(neighbor.firstAddress);
      }
    }
    prober.stopAsking(neighbor);
    outbox.forget(neighbor);
    PeerLink link = neighbor.link;
    if (end == Link.End.LOST && (link != null || neighbor.wasAnswered)) {
      revocations.revoke(neighbor);
    }
    if (link != null) {
      neighbor.link = null;
      listener.down(link, end);
    }
  }
}
