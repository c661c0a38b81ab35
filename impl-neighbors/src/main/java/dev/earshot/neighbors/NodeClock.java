package dev.earshot.neighbors;

import dev.earshot.spi.Context;
import java.time.Duration;
import java.time.Instant;

/**
 * Node time: monotonic nanoseconds since the node started. Everything is stored in it, so a step of
 * the wall clock changes only how times of day are translated. Safe from any thread.
 */
final class NodeClock {
  static final long MICRO = 1_000;
  static final long MILLI = 1_000 * MICRO;
  static final long SECOND = 1_000 * MILLI;

  /** A century: the farthest time either way, so that sums of two times cannot overflow. */
  static final long FAR = 36_500L * 86_400 * SECOND;

  /** How far the two clocks may drift apart before that counts as a step. */
  static final long DRIFT = 20 * MILLI;

  /** The time of day at node time zero. */
  record Epoch(Instant zero) {
    long toNode(Instant time) {
      long seconds = time.getEpochSecond() - zero.getEpochSecond();
      return Math.abs(seconds) >= FAR / SECOND
          ? Long.signum(seconds) * FAR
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

  long now() {
    return of(context.nanos());
  }

  /** Translates a reading of the monotonic clock. */
  long of(long nanos) {
    return nanos - origin;
  }

  /** Returns the wall clock's milliseconds since 1970. */
  long wallMillis() {
    return epoch().toWall(now()).toEpochMilli();
  }

  /** Returns the node time at which the wall clock shows those milliseconds since 1970. */
  long atWallMillis(long millis) {
    return epoch().toNode(Instant.ofEpochMilli(millis));
  }

  /** Returns the translation in force. It stays the same, to the nanosecond, between steps. */
  Epoch epoch() {
    Epoch known = epoch;
    long before = now();
    Instant wall = context.wall();
    long after = now();
    long read = known.toNode(wall);
    if (read < before - DRIFT || read > after + DRIFT) {
      known = new Epoch(wall.minusNanos(after));
      epoch = known;
    }
    return known;
  }
}
