package dev.earshot.toolkit.time;

import java.util.random.RandomGenerator;

/**
 * Exponential back-off: the delays between the tries of something that keeps failing.
 *
 * @param firstNanos the delay after the first try
 * @param maxNanos the longest delay, before jitter
 * @param factor by how much each delay exceeds the one before
 */
public record Backoff(long firstNanos, long maxNanos, double factor) {
  /** Doubles the delay each time. */
  public Backoff(long firstNanos, long maxNanos) {
    this(firstNanos, maxNanos, 2);
  }

  /** Returns the delay after that many earlier ones. */
  public long delayNanos(int earlier) {
    return Math.min(maxNanos, (long) (firstNanos * Math.pow(factor, earlier)));
  }

  /** Adds up to the delay again, so that nodes which failed together do not retry together. */
  public long jitteredNanos(int earlier, RandomGenerator random) {
    long delay = delayNanos(earlier);
    return delay + random.nextLong(delay);
  }
}
