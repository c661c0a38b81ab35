package dev.earshot.udp.jdk;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.earshot.udp.socket.Daemons;
import java.io.IOException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;

/**
 * A thread that runs tasks, timers, and the {@link Runnable} attached to each key that is ready.
 */
final class SelectorThread {
  private static final long PAUSE_AFTER_FAILURE_NANOS = MILLISECONDS.toNanos(100);

  private record Timer(long dueNanos, Runnable task) implements Comparable<Timer> {
    @Override
    public int compareTo(Timer other) {
      return Long.signum(dueNanos - other.dueNanos);
    }
  }

  final Selector selector;
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final Queue<Timer> timers = new PriorityQueue<>();
  private volatile boolean stopped;

  SelectorThread() throws IOException {
    selector = Selector.open();
    Daemons.of(this::run, "earshot-udp").start();
  }

  boolean execute(Runnable task) {
    if (stopped) {
      return false;
    }
    tasks.add(task);
    selector.wakeup();
    return true;
  }

  /** For the thread itself. */
  void schedule(long delayNanos, Runnable task) {
    timers.add(new Timer(System.nanoTime() + delayNanos, task));
  }

  /** Ends the thread, which closes the channels that are left. */
  void stop() {
    stopped = true;
    selector.wakeup();
  }

  private void run() {
    while (!stopped) {
      try {
        select();
      } catch (IOException e) {
        report(e);
        LockSupport.parkNanos(PAUSE_AFTER_FAILURE_NANOS);
      }
      for (Runnable task = tasks.poll(); task != null; task = tasks.poll()) {
        guard(task);
      }
      long now = System.nanoTime();
      while (!timers.isEmpty() && timers.element().dueNanos() - now <= 0) {
        guard(timers.remove().task());
      }
    }
    try (selector) {
      for (SelectionKey key : List.copyOf(selector.keys())) {
        key.channel().close();
      }
    } catch (IOException e) {
      report(e);
    }
  }

  private void select() throws IOException {
    // A selector does not wait while its thread is marked as interrupted.
    var unused = Thread.interrupted();
    Timer next = timers.peek();
    long millis =
        next == null
            ? 0
            : 1 + NANOSECONDS.toMillis(Math.max(0, next.dueNanos() - System.nanoTime()));
    selector.select(key -> guard((Runnable) key.attachment()), millis);
  }

  /** The thread serves every node of the JVM, so one failure must not end it. */
  private static void guard(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | Error e) {
      report(e);
    }
  }

  private static void report(Throwable failure) {
    Thread thread = Thread.currentThread();
    thread.getUncaughtExceptionHandler().uncaughtException(thread, failure);
  }
}
