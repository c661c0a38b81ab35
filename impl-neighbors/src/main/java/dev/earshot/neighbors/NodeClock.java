package dev.earshot.neighbors;

import dev.earshot.spi.Context;
import java.time.Duration;
import java.time.Instant;

/**
 * Node time: monotonic nanoseconds since the node started. Everything is stored in it, so a step of
 * the wall clock changes only how times of day are translated. Safe from any thread.
 */
public final class NodeClock {
  public static final long NANOS_PER_MICRO = 1_000;
  public static final long NANOS_PER_MILLI = 1_000 * NANOS_PER_MICRO;
  public static final long NANOS_PER_SECOND = 1_000 * NANOS_PER_MILLI;

  /** A century: the farthest time either way, so that sums of two times cannot overflow. */
  public static final long MAX_TIME_NANOS = 36_500L * 86_400 * NANOS_PER_SECOND;

  /** How far the two clocks may drift apart before that counts as a step. */
  static final long MAX_DRIFT_NANOS = 20 * NANOS_PER_MILLI;

  /** The time of day at node time zero. */
  public record Epoch(Instant zero) {
    public long toNode(Instant time) {
      long seconds = time.getEpochSecond() - zero.getEpochSecond();
      return Math.abs(seconds) >= MAX_TIME_NANOS / NANOS_PER_SECOND
          ? Long.signum(seconds) * MAX_TIME_NANOS
          : Duration.between(zero, time).toNanos();
    }

    Instant toWall(long time) {
      return zero.plusNanos(time);
    }
  }

  private final Context context;
  private final long origin;
  private volatile Epoch epoch;

  NodeClock(Context context) {
    this.context = context;
    // In this order, the app's "now" never translates to a time before our own.
    this.epoch = new Epoch(context.wall());
    this.origin = context.nanos();
  }

  public long now() {
    return of(context.nanos());
  }

  /** Translates a reading of the monotonic clock. */
  public long of(long nanos) {
    return nanos - origin;
  }

  /** Returns the wall clock's milliseconds since 1970. */
  public long wallMillis() {
    return epoch().toWall(now()).toEpochMilli();
  }

  /** Returns the node time at which the wall clock shows those milliseconds since 1970. */
  public long atWallMillis(long millis) {
    return epoch().toNode(Instant.ofEpochMilli(millis));
  }

  /** Returns the translation in force. It stays the same, to the nanosecond, between steps. */
  public Epoch epoch() {
    Epoch known = epoch;
    long before = now();
    Instant wall = context.wall();
    long after = now();
    long read = known.toNode(wall);
    if (read < before - MAX_DRIFT_NANOS || read > after + MAX_DRIFT_NANOS) {
      known = new Epoch(wall.minusNanos(after));
      epoch = known;
    }
    return known;
  }
}
