package dev.earshot.core.service;

import dev.earshot.NodeId;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.spi.Origin;
import dev.earshot.toolkit.table.BoundedMap;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** How many hops away each peer is, as links and protocols last showed. Safe from any thread. */
final class Distances {
  private static final int FRESH_BEACONS = 30;

  /**
   * One flood or exchange shows several ways, in any order, so a longer one counts only once the
   * shorter is this old. For as long, a peer that has been heard of may be unknown to presence.
   */
  private static final int RECENT_BEACONS = 3;

  private record Learned(int hops, long at) {}

  private final LongSupplier clock;
  private final LongSupplier beaconNanos;
  private final BoundedMap<Long, Learned> learned = new BoundedMap<>(Limits.NODES);

  /** A neighbour that has restarted has two links for a while. */
  private final Map<Long, Integer> linkCounts = new HashMap<>();

  Distances(LongSupplier clock, LongSupplier beaconNanos) {
    this.clock = clock;
    this.beaconNanos = beaconNanos;
  }

  /** Notes a way of that length to the id with that fingerprint. Only a link shows one of 1. */
  synchronized void note(long peer, int hops, boolean isMeasured) {
    Learned last = fresh(peer);
    if (hops > 1
        && !linkCounts.containsKey(peer)
        && (last == null || hops <= last.hops() || (isMeasured && !isRecent(last)))) {
      learned.put(peer, new Learned(hops, clock.getAsLong()));
    }
  }

  synchronized void onLinkUp(Link link) {
    Origin peer = link.peer();
    if (peer != null) {
      linkCounts.merge(peer.id().fingerprint(), 1, Integer::sum);
      learned.remove(peer.id().fingerprint());
    }
  }

  synchronized void onLinkDown(Link link) {
    Origin peer = link.peer();
    if (peer != null) {
      linkCounts.computeIfPresent(
          peer.id().fingerprint(), (unused, count) -> count == 1 ? null : count - 1);
    }
  }

  /** Takes the distance that the presence provider gives, or -1. That one is always current. */
  synchronized OptionalInt to(NodeId peer, boolean isPresent, int byPresence) {
    if (linkCounts.containsKey(peer.fingerprint())) {
      return OptionalInt.of(1);
    }
    if (byPresence >= 0) {
      return OptionalInt.of(byPresence);
    }
    Learned last = fresh(peer.fingerprint());
    return last != null && (isPresent || isRecent(last))
        ? OptionalInt.of(last.hops())
        : OptionalInt.empty();
  }

  private boolean isRecent(Learned distance) {
    return clock.getAsLong() - distance.at() < RECENT_BEACONS * beaconNanos.getAsLong();
  }

  private @Nullable Learned fresh(long peer) {
    Learned last = learned.get(peer);
    long longest = FRESH_BEACONS * beaconNanos.getAsLong();
    return last != null && clock.getAsLong() - last.at() <= longest ? last : null;
  }
}
