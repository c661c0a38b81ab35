package dev.earshot.toolkit;

import dev.earshot.Subscription;
import dev.earshot.spi.Timers;
import org.jspecify.annotations.Nullable;

/** A task with at most one run pending, which is the earliest that was asked for. */
public final class Alarm {
  private final Timers timers;
  private final Runnable task;
  private @Nullable Subscription timer;
  private long due;

  public Alarm(Timers timers, Runnable task) {
    this.timers = timers;
    this.task = task;
  }

  /** Has the task run after the delay, unless it is due sooner already. */
  public void within(long delayNanos) {
    long wanted = timers.nanos() + delayNanos;
    if (timer == null || wanted - due < 0) {
      cancel();
      due = wanted;
      timer = timers.after(Math.max(0, delayNanos), this::ring);
    }
  }

  public boolean isSet() {
    return timer != null;
  }

  public void cancel() {
    if (timer != null) {
      timer.close();
      timer = null;
    }
  }

  private void ring() {
    timer = null;
    task.run();
  }
}
