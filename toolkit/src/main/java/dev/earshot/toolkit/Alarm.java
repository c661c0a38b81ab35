package dev.earshot.toolkit;

import dev.earshot.Subscription;
import dev.earshot.spi.Context;
import org.jspecify.annotations.Nullable;

/** A task with at most one run pending, which is the earliest that was asked for. */
public final class Alarm {
  private final Context context;
  private final Runnable task;
  private @Nullable Subscription timer;
  private long due;

  public Alarm(Context context, Runnable task) {
    this.context = context;
    this.task = task;
  }

  /** Has the task run after the delay, unless it is due sooner already. */
  public void within(long delayNanos) {
    long wanted = context.nanos() + delayNanos;
    if (timer == null || wanted - due < 0) {
      cancel();
      due = wanted;
      timer = context.after(Math.max(0, delayNanos), this::ring);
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
