package dev.earshot.toolkit.time;

import dev.earshot.Subscription;
import dev.earshot.spi.Timers;
import org.jspecify.annotations.Nullable;

/** A task with at most one run pending, which is the earliest that was asked for. */
public final class Alarm {
  private final Timers timers;
  private final Runnable task;
  private @Nullable Subscription timer;
  private long dueAt;

  public Alarm(Timers timers, Runnable task) {
    this.timers = timers;
    this.task = task;
  }

  /** Has the task run after the delay, unless it is due sooner already. */
  public void within(long delayNanos) {
    long wanted = timers.nanos() + delayNanos;
    if (timer == null || wanted - dueAt < 0) {
      cancel();
      dueAt = wanted;
      timer = timers.after(Math.max(0, delayNanos), this::fire);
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

  private void fire() {
    timer = null;
    task.run();
  }
}
