package dev.earshot.core.thread;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks in order on a thread that has timers too. It takes the thread in short turns, so a
 * timer that falls due waits for one turn and not for the whole backlog. Those who add tasks bound
 * their number.
 */
final class TaskQueue implements Executor {
  static final long TURN_NANOS = MILLISECONDS.toNanos(20);

  private final Executor thread;
  private final LongSupplier clock;
  private final Queue<Runnable> tasks = new ArrayDeque<>();
  private boolean turnPending;
  private boolean closed;

  /** Takes an executor that runs each task after the timers that are due by then. */
  TaskQueue(Executor thread, LongSupplier clock) {
    this.thread = thread;
    this.clock = clock;
  }

  @Override
  public synchronized void execute(Runnable task) {
    if (!closed) {
      tasks.add(task);
      requestTurn();
    }
  }

  /** Drops the tasks that wait, and all later ones. */
  synchronized void close() {
    closed = true;
    tasks.clear();
  }

  private void requestTurn() {
    if (!turnPending && !tasks.isEmpty()) {
      thread.execute(this::takeTurn);
      turnPending = true;
    }
  }

  /** A task that comes during a turn waits for the next, behind the timers that this one set. */
  private void takeTurn() {
    long end = clock.getAsLong() + TURN_NANOS;
    int left = size();
    try {
      for (Runnable task = poll(); task != null; task = poll()) {
        task.run();
        if (--left == 0 || clock.getAsLong() - end >= 0) {
          break;
        }
      }
    } finally {
      endTurn();
    }
  }

  private synchronized void endTurn() {
    turnPending = false;
    requestTurn();
  }

  private synchronized int size() {
    return tasks.size();
  }

  private synchronized @Nullable Runnable poll() {
    return tasks.poll();
  }
}
