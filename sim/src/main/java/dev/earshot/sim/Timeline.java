package dev.earshot.sim;

import dev.earshot.Subscription;
import java.util.ArrayDeque;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Virtual time, and the events to come. Events of one instant run in the order of their making. */
final class Timeline {
  private static final class Event implements Subscription, Comparable<Event> {
    final long time;
    final long order;
    @Nullable Runnable task;

    Event(long time, long order, Runnable task) {
      this.time = time;
      this.order = order;
      this.task = task;
    }

    @Override
    public void close() {
      task = null;
    }

    @Override
    public int compareTo(Event other) {
      return time != other.time ? Long.compare(time, other.time) : Long.compare(order, other.order);
    }
  }

  private final Queue<Event> later = new PriorityQueue<>();

  /** Events without delay are most of all events, and need no heap. */
  private final Queue<Event> atOnce = new ArrayDeque<>();

  private long now;
  private long made;
  private int sweepAt = 1 << 16;
  private boolean running;
  private @Nullable Throwable failure;

  long now() {
    return now;
  }

  Subscription after(long delayNanos, Runnable task) {
    long delay = Math.min(Math.max(0, delayNanos), Long.MAX_VALUE - now);
    Event event = new Event(now + delay, made++, task);
    (delay == 0 ? atOnce : later).add(event);
    if (later.size() > sweepAt) {
      later.removeIf(waiting -> waiting.task == null);
      sweepAt = Math.max(sweepAt, 2 * later.size());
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
  boolean run(long nanos, BooleanSupplier done) {
    if (running) {
      throw new IllegalStateException("A listener or timer cannot run the simulation it is in.");
    }
    running = true;
    try {
      long end = now + nanos;
      while (true) {
        throwFailure();
        if (done.getAsBoolean()) {
          return true;
        }
        if (!step(end)) {
          now = end;
          return done.getAsBoolean();
        }
      }
    } finally {
      running = false;
    }
  }

  private boolean step(long end) {
    Event next = later.peek();
    if (!atOnce.isEmpty() && (next == null || next.time > now)) {
      next = atOnce.remove();
    } else if (next != null && next.time <= end) {
      later.remove();
    } else {
      return false;
    }
    now = next.time;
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
