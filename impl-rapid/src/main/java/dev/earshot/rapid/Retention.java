package dev.earshot.rapid;

import static java.util.concurrent.TimeUnit.DAYS;

import dev.earshot.spi.Context;

/**
 * How long fragments are kept for repair, and how long a broadcast can be to arrive in that time.
 */
final class Retention {
  /** Where a fragment fills a good part of a beacon interval, the usual time holds only a few. */
  private static final int SLOW_FACTOR = 8;

  private static final long MAX_NANOS = DAYS.toNanos(2);

  /**
   * The time that a fragment is given on a slow link, before it is stretched. With its repairs it
   * takes about three beacon intervals there, whether the rate or the duty is the limit.
   */
  private static final long SLOW_FRAGMENT_NANOS = 16_000_000_000L;

  private Retention() {}

  static long nanos(Context context) {
    long stretched = context.stretched(RapidProvider.RETENTION);
    return context.stretch() > 1 && !context.isSet(RapidProvider.RETENTION)
        ? Math.min(MAX_NANOS, SLOW_FACTOR * stretched)
        : stretched;
  }

  /** Returns the most fragments whose first is still kept when the last has spread. */
  static long maxFragments(Context context) {
    return context.stretch() > 1
        ? Math.max(1, nanos(context) / context.stretched(SLOW_FRAGMENT_NANOS))
        : Long.MAX_VALUE;
  }
}
