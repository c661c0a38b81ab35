package dev.earshot.phase;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.spi.Context;
import dev.earshot.toolkit.mesh.LinkQuality;
import java.util.function.DoubleSupplier;
import java.util.function.LongSupplier;

/**
 * The times of quiet phases. They are stated for a beacon every 2 s, and follow a longer interval
 * fully and a shorter one down to a quarter. Waits for neighbours also grow with the channel's
 * round.
 */
record PhaseTiming(DoubleSupplier scale, LongSupplier round, boolean isSlow) {
  private static final int TICK_MILLIS = 100;

  /**
   * On a slow link, news that a collision has stopped waits for a beacon, perhaps at several hops.
   * The node's own round says nothing of that, so a tick lasts a third of an interval at least.
   */
  private static final int SLOW_TICK_MILLIS = 670;

  static PhaseTiming of(Context context) {
    return new PhaseTiming(
        () -> Math.max(0.25, context.beaconInterval().toMillis() / 2_000.0),
        context::roundNanos,
        context.stretch() > 1);
  }

  /** Waits are counted in ticks, so that time in which the process stood still does not count. */
  long tickNanos() {
    return Math.max(isSlow ? nanos(SLOW_TICK_MILLIS) : 0, nanos(TICK_MILLIS) + rounds(1) / 2);
  }

  /** Returns the window in which neighbours that heard the same frame spread their answers. */
  long jitterNanos(int neighbors) {
    return nanos(Math.min(50, 4 + 2.5 * neighbors));
  }

  /** Returns the least time between two updates, which gathers cells when many are under way. */
  long updateSpacingNanos() {
    return nanos(60);
  }

  /** Returns the time after a change by which every neighbour should have passed it on. */
  long settleNanos() {
    return nanos(150) + rounds(2);
  }

  long retryNanos() {
    return nanos(80) + rounds(2);
  }

  /** Returns how long a repair waits at most for changes to stop. */
  long maxRepairDelayNanos() {
    return nanos(1_000) + rounds(8);
  }

  /** Returns how long a suspected node has to refute it. Larger networks have longer ways round. */
  int suspicionTicks(int cells, double worstLoss) {
    return ticks(1_100 + 20 * Math.sqrt(cells) + Math.min(4_500, 18_000 * worstLoss * worstLoss));
  }

  /** Returns how long no held cell may have come back before a phase counts as filled. */
  int filledTicks(int cells, double worstLoss) {
    return (isSlow ? 2 : 1)
        * ticks(2_000 + 20 * Math.sqrt(cells) + (2_000 + 32_000 * worstLoss) * worstLoss);
  }

  /** Returns the least time between two phases, which keeps their traffic bounded at any size. */
  long minPhaseNanos(int cells) {
    return nanos(Math.max(3_000, Math.min(60_000, 10.0 * cells)));
  }

  /** Returns the greatest time between two phases, after which any mistake is gone. */
  long maxPhaseNanos() {
    return nanos(3_600_000);
  }

  /** Returns the tries after which a question and its answer have all but surely got through. */
  static int tries(double loss) {
    return (int) Math.min(120, 10 + new LinkQuality(loss).triesFor(1e-4));
  }

  private long rounds(int count) {
    return count * round.getAsLong();
  }

  private long nanos(double millis) {
    return (long) (millis * scale.getAsDouble() * MILLISECONDS.toNanos(1));
  }

  private static int ticks(double millis) {
    return (int) Math.ceil(millis / TICK_MILLIS);
  }
}
