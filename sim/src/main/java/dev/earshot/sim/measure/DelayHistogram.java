package dev.earshot.sim.measure;

import java.time.Duration;
import java.util.Optional;

/** Counts the events that were expected, and the delays of those that were seen. */
public final class DelayHistogram {
  /** Each bucket is that much wider than the last, from 1 ms to some months. */
  private static final double BUCKET_GROWTH = 1.02;

  private final long[] buckets = new long[1_200];
  private final long[] longestMillis = new long[buckets.length];
  private long expected;
  private long seen;

  void expect(long count) {
    expected += count;
  }

  public void add(long millis) {
    double steps = StrictMath.log1p((double) millis) / StrictMath.log(BUCKET_GROWTH);
    int bucket = Math.min((int) steps, buckets.length - 1);
    buckets[bucket]++;
    longestMillis[bucket] = Math.max(longestMillis[bucket], millis);
    seen++;
  }

  public long expected() {
    return expected;
  }

  public long seen() {
    return seen;
  }

  /** Returns the longest delay in the bucket that holds that quantile. */
  public Optional<Duration> quantile(double share) {
    long wanted = Math.max(1, (long) Math.ceil(share * seen));
    for (int bucket = 0; bucket < buckets.length; bucket++) {
      wanted -= buckets[bucket];
      if (wanted <= 0) {
        return Optional.of(Duration.ofMillis(longestMillis[bucket]));
      }
    }
    return Optional.empty();
  }
}
