package dev.earshot.sim.time;

import dev.earshot.Subscription;
import java.util.ArrayDeque;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Virtual time, and the events to come. Events of one instant run in the order of scheduling. */
public final class EventQueue {
  private static final class Event implements Subscription, Comparable<Event> {
    final long dueNanos;
    final long sequence;
    @Nullable Runnable task;

    Event(long dueNanos, long sequence, Runnable task) {
      this.dueNanos = dueNanos;
      this.sequence = sequence;
      this.task = task;
    }

    @Override
    public void close() {
      task = null;
    }

    @Override
    public int compareTo(Event other) {
      return dueNanos != other.dueNanos
          ? Long.compare(dueNanos, other.dueNanos)
          : Long.compare(sequence, other.sequence);
    }
  }

  private final Queue<Event> later = new PriorityQueue<>();

  /** Events without delay are most of all events, and need no heap. */
  private final Queue<Event> immediate = new ArrayDeque<>();

  private long nowNanos;
  private long scheduled;
  private int purgeAtSize = 1 << 16;
  private boolean running;
  private @Nullable Throwable failure;

  public long nowNanos() {
    return nowNanos;
  }

  public Subscription after(long delayNanos, Runnable task) {
    long delay = Math.min(Math.max(0, delayNanos), Long.MAX_VALUE - nowNanos);
    Event event = new Event(nowNanos + delay, scheduled++, task);
    (delay == 0 ? immediate : later).add(event);
    if (later.size() > purgeAtSize) {
      later.removeIf(waiting -> waiting.task == null);
      purgeAtSize = Math.max(purgeAtSize, 2 * later.size());
    }
    return event;
  }

  /** Has the current run, or else the next, end with this failure. */
  void fail(Throwable cause) {
    if (failure == null) {
      failure = cause;
    }
  }

  /** Runs events for that long, or until the condition holds, and tells whether it does. */
  public boolean run(long nanos, BooleanSupplier done) {
    if (running) {
      throw new IllegalStateException("A listener or timer cannot run the simulation it is in.");
    }
    running = true;
    try {
      long end = nowNanos + nanos;
      while (true) {
        throwFailure();
        if (done.getAsBoolean()) {
          return true;
        }
        if (!step(end)) {
          nowNanos = end;
          return done.getAsBoolean();
        }
      }
    } finally {
      running = false;
    }
  }

  private boolean step(long end) {
    Event next = later.peek();
    if (!immediate.isEmpty() && (next == null || next.dueNanos > nowNanos)) {
      next = immediate.remove();
    } else if (next != null && next.dueNanos <= end) {
      later.remove();
    } else {
      return false;
    }
    nowNanos = next.dueNanos;
    Runnable task = next.task;
    if (task != null) {
      next.task = null;
      task.run();
    }
    return true;
  }

  private void throwFailure() {
    Throwable cause = failure;
    failure = null;
    if (cause instanceof RuntimeException e) {
      throw e;
    }
    if (cause instanceof Error e) {
      throw e;
    }
    if (cause != null) {
      throw new IllegalStateException("A listener failed.", cause);
    }
  }
}
