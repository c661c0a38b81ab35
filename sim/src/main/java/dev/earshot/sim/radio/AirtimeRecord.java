package dev.earshot.sim.radio;

import static java.util.concurrent.TimeUnit.HOURS;

import java.util.ArrayDeque;
import java.util.Queue;

/** For how long one radio has sent: in all, and in the hour in which it sent most. */
public final class AirtimeRecord {
  private static final long HOUR_NANOS = HOURS.toNanos(1);

  private record Signal(long start, long end) {}

  private final Queue<Signal> lastHour = new ArrayDeque<>(0);
  private long lastHourNanos;
  private long busiestHourNanos;
  private long totalNanos;

  /** Some busiest hour ends with a signal, so it suffices to look at those that do. */
  void add(long start, long end) {
    lastHour.add(new Signal(start, end));
    lastHourNanos += end - start;
    totalNanos += end - start;
    long hourBegan = end - HOUR_NANOS;
    while (lastHour.element().end() <= hourBegan) {
      Signal past = lastHour.remove();
      lastHourNanos -= past.end() - past.start();
    }
    long beforeTheHour = Math.max(0, hourBegan - lastHour.element().start());
    busiestHourNanos = Math.max(busiestHourNanos, lastHourNanos - beforeTheHour);
  }

  public long totalNanos() {
    return totalNanos;
  }

  public long busiestHourNanos() {
    return busiestHourNanos;
  }
}
