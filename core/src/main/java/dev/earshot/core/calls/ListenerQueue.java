package dev.earshot.core.calls;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs one subscription's calls to the app in order, off the protocol thread. It is bounded by the
 * weight of what waits; whoever is refused decides what that means.
 */
public final class ListenerQueue {
  private record Item(Runnable task, int weight) {}

  private final Executor executor;
  private final Consumer<Throwable> onFailure;
  private final long capacity;
  private final Queue<Item> items = new ArrayDeque<>();
  private long weight;
  private boolean draining;
  private boolean closed;

  ListenerQueue(Executor executor, Consumer<Throwable> onFailure, long capacity) {
    this.executor = executor;
    this.onFailure = onFailure;
    this.capacity = capacity;
  }

  /** Queues a task of weight 1. */
  boolean offer(Runnable task) {
    return offer(task, 1);
  }

  /**
   * Queues the task, unless the listener queue is closed or lacks room. Weight 0 always has room.
   */
  public boolean offer(Runnable task, int taskWeight) {
    synchronized (this) {
      if (closed || weight + taskWeight > capacity) {
        return false;
      }
      items.add(new Item(task, taskWeight));
      weight += taskWeight;
      if (draining) {
        return true;
      }
      draining = true;
    }
    executor.execute(this::drain);
    return true;
  }

  /** Drops what waits. A task that has begun runs to its end. */
  public synchronized void close() {
    closed = true;
    items.clear();
  }

  public synchronized boolean isClosed() {
    return closed;
  }

  private void drain() {
    for (Item item = next(); item != null; item = next()) {
      try {
        item.task().run();
      } catch (Throwable e) {
        onFailure.accept(e);
      }
    }
  }

  private synchronized @Nullable Item next() {
    Item item = items.poll();
    draining = item != null;
    weight -= item == null ? 0 : item.weight();
    return item;
  }
}
