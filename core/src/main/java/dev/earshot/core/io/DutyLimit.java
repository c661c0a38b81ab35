package dev.earshot.core.io;

import dev.earshot.spi.Timers;
import dev.earshot.toolkit.radio.AirBudget;

/** The token bucket that keeps a node within its duty, as {@link AirBudget} describes it. */
final class DutyLimit {
  private final Timers clock;
  private final AirBudget budget;

  /** When the bucket is full again. */
  private long fullAt;

  DutyLimit(Timers clock, AirBudget budget) {
    this.clock = clock;
    this.budget = budget;
    long lacking = budget.burstNanos() - budget.startNanos();
    fullAt = clock.nanos() + (long) (lacking / budget.sustainedShare());
  }

  /** Returns the time until so many datagrams of that size would leave that share of the bucket. */
  long waitNanos(int bytes, long datagrams, double reserve) {
    double spare =
        (1 - reserve) * budget.burstNanos() - (double) datagrams * budget.airtimeNanos(bytes);
    return (long) Math.max(0, Math.ceil((double) refillNanos() - spare / budget.sustainedShare()));
  }

  void spend(int bytes) {
    long cost = (long) Math.ceil(budget.airtimeNanos(bytes) / budget.sustainedShare());
    fullAt = clock.nanos() + refillNanos() + cost;
  }

  private long refillNanos() {
    return Math.max(0, fullAt - clock.nanos());
  }
}
