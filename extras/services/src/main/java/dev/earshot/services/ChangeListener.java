package dev.earshot.services;

import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives one listener each list that differs from its last. A slow one skips to the latest. */
final class ChangeListener implements Runnable {
  private final Executor executor;
  private final Supplier<@Nullable List<ServiceInstance>> current;
  private final Consumer<List<ServiceInstance>> listener;
  private @Nullable List<ServiceInstance> last;
  private boolean isDue;
  private boolean isRunning;

  /** The supplier gives null while there is nothing to tell. */
  ChangeListener(
      Executor executor,
      Supplier<@Nullable List<ServiceInstance>> current,
      Consumer<List<ServiceInstance>> listener) {
    this.executor = executor;
    this.current = current;
    this.listener = listener;
  }

  /** Notes that the list may have changed. */
  @Override
  public synchronized void run() {
    isDue = true;
    startIfDue();
  }

  private void startIfDue() {
    if (isDue && !isRunning) {
      isDue = false;
      isRunning = true;
      executor.execute(this::tell);
    }
  }

  private void tell() {
    try {
      List<ServiceInstance> now = current.get();
      if (now != null && !now.equals(last)) {
        last = now;
        listener.accept(now);
      }
    } finally {
      synchronized (this) {
        isRunning = false;
        startIfDue();
      }
    }
  }
}
