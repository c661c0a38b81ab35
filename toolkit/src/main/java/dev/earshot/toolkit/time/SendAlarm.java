package dev.earshot.toolkit.time;

import dev.earshot.Subscription;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.spi.Timers;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An {@link Alarm} for a task that sends. When its time has come it also waits for the node's turn,
 * so however full the channel is, the task's frames are never stale and never pile up.
 */
public final class SendAlarm {
  private final Alarm alarm;
  private final Function<Runnable, Subscription> scheduler;
  private final Runnable task;
  private @Nullable Subscription turn;

  /** Takes a task that multicasts. */
  public SendAlarm(Context context, Priority priority, Runnable task) {
    this(context, null, priority, task);
  }

  /** Takes a task that sends to one neighbour. It does not run once the link is down. */
  public SendAlarm(Context context, @Nullable Link to, Priority priority, Runnable task) {
    this(context, onTurn -> context.whenSendable(to, priority, onTurn), task);
  }

  /** Takes the function that asks for a turn. */
  public SendAlarm(Timers timers, Function<Runnable, Subscription> scheduler, Runnable task) {
    this.alarm = new Alarm(timers, this::askForTurn);
    this.scheduler = scheduler;
    this.task = task;
  }

  /** Has the task run in the first turn after the delay, unless it is due sooner already. */
  public void within(long delayNanos) {
    if (turn == null && delayNanos > 0) {
      alarm.within(delayNanos);
    } else if (turn == null) {
      alarm.cancel();
      askForTurn();
    }
  }

  public boolean isSet() {
    return turn != null || alarm.isSet();
  }

  public void cancel() {
    alarm.cancel();
    if (turn != null) {
      turn.close();
      turn = null;
    }
  }

  private void askForTurn() {
    turn =
        scheduler.apply(
            () -> {
              turn = null;
              task.run();
            });
  }
}
