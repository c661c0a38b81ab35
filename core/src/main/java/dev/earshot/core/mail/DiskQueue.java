package dev.earshot.core.mail;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs the work on a folder in order, on a borrowed thread. The provider bounds what waits. */
final class DiskQueue {
  private final Executor threads;
  private final Consumer<Throwable> onFailure;
  private final Queue<Runnable> waiting = new ArrayDeque<>();

  /** Held while a task runs, so that closing can wait for it. */
  private final Object working = new Object();

  private boolean draining;
  private boolean closed;

  DiskQueue(Executor threads, Consumer<Throwable> onFailure) {
    this.threads = threads;
    this.onFailure = onFailure;
  }

  void add(Runnable work) {
    synchronized (this) {
      if (closed) {
        return;
      }
      waiting.add(work);
      if (draining) {
        return;
      }
      draining = true;
    }
    threads.execute(this::drain);
  }

  /** Takes no more work, and finishes the rest on the caller's thread. */
  void finish() {
    synchronized (this) {
      closed = true;
    }
    drain();
  }

  /** Takes no more work, and drops the rest. */
  synchronized void abandon() {
    closed = true;
    waiting.clear();
  }

  private void drain() {
    synchronized (working) {
      for (Runnable work = next(); work != null; work = next()) {
        try {
          work.run();
        } catch (RuntimeException | Error e) {
          onFailure.accept(e);
        }
      }
    }
  }

  private synchronized @Nullable Runnable next() {
    draining = !waiting.isEmpty();
    return waiting.poll();
  }
}
