package dev.earshot.route.routing;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Hashes;
import dev.earshot.spi.Limits;
import dev.earshot.toolkit.table.BoundedMap;
import java.util.function.LongSupplier;

/**
 * Finds routes that go in a circle, long before their packets reach the hop limit. Packets between
 * two nodes then come to a relay with ever more hops. A false alarm costs one route discovery.
 */
final class LoopDetector {
  /** Packets with fewer hops are not looked at, and a route may grow by so many. */
  private static final int TOLERATED_HOPS = 8;

  private static final long TTL_NANOS = SECONDS.toNanos(60);

  private final BoundedMap<Long, Integer> firstHops;

  LoopDetector(LongSupplier clock, double stretch) {
    firstHops = new BoundedMap<>(Limits.NODES, (long) (stretch * TTL_NANOS), clock);
  }

  boolean isLooping(long source, long target, int hops) {
    if (hops < TOLERATED_HOPS) {
      return false;
    }
    long pair = Hashes.of(source, target);
    boolean looping = hops > firstHops.getOrPut(pair, () -> hops) + TOLERATED_HOPS;
    if (looping) {
      firstHops.remove(pair);
    }
    return looping;
  }
}
