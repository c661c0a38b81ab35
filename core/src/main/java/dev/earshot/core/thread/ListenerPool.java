package dev.earshot.core.thread;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Runs the app's code on as few threads as it can. A cached pool would start a thread for each task
 * of a burst; this one adds a thread only while tasks are kept waiting, so a listener that blocks
 * delays the others by a few milliseconds.
 */
final class ListenerPool implements Executor {
  private static final int MAX_THREADS = 1_024;
  private static final long GRACE_NANOS = MILLISECONDS.toNanos(2);

  private final Queue<Runnable> tasks = new ArrayDeque<>();
  private boolean windingDown;
  private long taken;
  private int threads;
  private int idle;
  private boolean growing;

  @Override
  public synchronized void execute(Runnable task) {
    tasks.add(task);
    notifyAll();
    growIfNeeded();
  }

  /** Has threads end as soon as they are idle. Later tasks still run. */
  synchronized void windDown() {
    windingDown = true;
    notifyAll();
  }

  private void growIfNeeded() {
    if (tasks.size() > idle && !growing && threads < MAX_THREADS) {
      boolean first = threads == 0;
      Thread thread = new Thread(() -> work(first), "earshot-listener");
      thread.setDaemon(true);
      thread.start(); // If this throws, the counts stay true and the next task tries again.
      growing = true;
      threads++;
    }
  }

  private void work(boolean first) {
    if (!first) {
      standBy();
    }
    synchronized (this) {
      growing = false;
    }
    for (Runnable task = take(); task != null; task = take()) {
      try {
        task.run();
      } catch (Throwable e) {
        // Reported as if the thread had died of it, but the pool counts on the thread.
        Thread thread = Thread.currentThread();
        thread.getUncaughtExceptionHandler().uncaughtException(thread, e);
      }
      Thread.interrupted(); // A listener may leave its flag set; the next must not inherit it.
    }
  }

  /** Waits for as long as the other threads get through the tasks. */
  private void standBy() {
    long seen = -1;
    while (true) {
      synchronized (this) {
        if (tasks.isEmpty() || taken == seen) {
          return;
        }
        seen = taken;
      }
      LockSupport.parkNanos(GRACE_NANOS);
    }
  }

  /** The last thread stays longer, since to start one delays both an event and the protocols. */
  private long keepAliveNanos() {
    return windingDown ? 0 : SECONDS.toNanos(threads == 1 ? 60 : 2);
  }

  private synchronized @Nullable Runnable take() {
    long since = System.nanoTime();
    while (tasks.isEmpty()) {
      long left = keepAliveNanos() - (System.nanoTime() - since);
      if (left <= 0 || idle >= 2) {
        threads--;
        return null;
      }
      idle++;
      try {
        NANOSECONDS.timedWait(this, left);
      } catch (InterruptedException e) {
        // It was meant for a listener that has returned since.
      } finally {
        idle--;
      }
    }
    taken++;
    Runnable task = tasks.remove();
    try {
      growIfNeeded();
    } catch (OutOfMemoryError e) {
      // The system has no thread to spare, so this one goes on alone.
    }
    return task;
  }
}
