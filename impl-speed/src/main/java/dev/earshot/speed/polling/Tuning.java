package dev.earshot.speed.polling;

import dev.earshot.speed.table.Row;
import dev.earshot.spi.Context;

/**
 * SPEED's parameters for a number of neighbours, from Table 4.3 of the paper: the fewer there are,
 * the more often and the farther a node polls.
 *
 * @param pollIntervalNanos T_Poll
 * @param pollHops TTL_Poll
 * @param freshSeconds TO_iu, the age up to which a status needs no poll
 */
record Tuning(long pollIntervalNanos, int pollHops, int freshSeconds) {
  private static final int[] POLL_SECONDS = {
    20, 30, 40, 50, 55, 55, 65, 65, 75, 75, 75, 75, 80, 100, 105, 110
  };
  private static final int[] POLL_HOPS = {7, 6, 5, 5, 5, 5, 4, 4, 4, 3, 3, 3, 2, 2, 1, 1};
  private static final int[] FRESH_SECONDS = {
    30, 40, 50, 60, 75, 90, 100, 150, 150, 150, 200, 200, 200, 250, 250, 250
  };

  static Tuning of(Context context) {
    int column = Math.min(context.links().size(), POLL_HOPS.length - 1);
    return new Tuning(
        Row.SECOND_NANOS * POLL_SECONDS[column], POLL_HOPS[column], FRESH_SECONDS[column]);
  }
}
