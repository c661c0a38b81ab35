package dev.earshot.core.schedule;

import dev.earshot.core.io.Outbox;
import dev.earshot.core.metrics.Meters;
import dev.earshot.core.metrics.Warnings;
import dev.earshot.spi.Context.Counter;
import dev.earshot.toolkit.radio.AirBudget;

/**
 * Shares out the duty. Data stops while a third of the bucket is left, and acknowledgements and
 * probes while a sixth is. So beacons always find airtime, and a busy node does not seem to leave.
 */
final class DutyPacer {
  private static final double RESERVE_FROM_DATA = AirBudget.RESERVE;
  private static final double RESERVE_FROM_URGENT = AirBudget.RESERVE / 2;

  /** Frames are made in their turn, so the duty must have room for a full datagram. */
  private static final int FULL = Integer.MAX_VALUE;

  private final Outbox outbox;
  private final Warnings warnings;
  private final Counter waits;
  private boolean isWaiting;

  DutyPacer(Outbox outbox, Meters meters, Warnings warnings) {
    this.outbox = outbox;
    this.warnings = warnings;
    waits = meters.counter("duty.waits");
  }

  long beaconWaitNanos(int bytes) {
    return outbox.dutyWaitNanos(bytes, 1, 0);
  }

  long urgentWaitNanos() {
    return outbox.dutyWaitNanos(FULL, 1, RESERVE_FROM_URGENT);
  }

  long dataWaitNanos() {
    return dataWaitNanos(1);
  }

  /** Returns the wait for the last of so many full datagrams. */
  long dataWaitNanos(long datagrams) {
    return outbox.dutyWaitNanos(FULL, datagrams, RESERVE_FROM_DATA);
  }

  /** Does what {@link #dataWaitNanos()} does for data that waits, and tells the app if it must. */
  long holdData() {
    long wait = dataWaitNanos();
    if (wait > 0 && !isWaiting) {
      waits.increment();
      warnings.once(
          "duty spent",
          "The node has spent the airtime that its duty allows for now, so calls wait longer. Send less, or use a faster link.");
    }
    isWaiting = wait > 0;
    return wait;
  }
}
