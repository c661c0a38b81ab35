package dev.earshot.sim.time;

import java.time.Duration;

/** Converts durations, which the simulator limits to 100 years so that nanoseconds fit a long. */
public final class Durations {
  public static final double MAX_SECONDS = 36_500.0 * 86_400;

  private Durations() {}

  public static long nanos(Duration duration) {
    check(duration);
    return duration.toNanos();
  }

  public static void check(Duration duration) {
    if (duration.isNegative() || duration.toDays() > 36_500) {
      throw new IllegalArgumentException("A duration runs from 0 to 100 years, not " + duration);
    }
  }

  /** Rounds to microseconds, which is as fine as a double holds a time since 1970. */
  public static Duration ofSeconds(double seconds) {
    return Duration.ofNanos(1_000 * Math.round(Math.min(seconds, MAX_SECONDS) * 1e6));
  }
}
