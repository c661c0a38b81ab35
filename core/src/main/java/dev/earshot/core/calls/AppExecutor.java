package dev.earshot.core.calls;

import dev.earshot.core.config.Setup;
import dev.earshot.core.metrics.Meters;
import dev.earshot.core.thread.SystemHost;
import dev.earshot.spi.Context.Counter;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;

/** Runs the app's listeners and futures off the protocol thread, whatever its executor does. */
final class AppExecutor implements Executor {
  private final Setup setup;
  private final Counter errors;

  /** What a direct executor would run on the protocol thread. It still runs one task at a time. */
  private final ListenerQueue diverted;

  AppExecutor(Setup setup, Meters meters) {
    this.setup = setup;
    this.errors = meters.counter("errors", "source", "listener");
    this.diverted = new ListenerQueue(setup.host().listeners(), this::onFailure, 0);
  }

  /** Futures must complete even if the app's executor is full or shut down. */
  @Override
  public void execute(Runnable task) {
    try {
      setup.listeners().execute(() -> runOrDivert(task));
    } catch (RejectedExecutionException e) {
      setup.host().listeners().execute(task);
    }
  }

  void onFailure(Throwable failure) {
    errors.increment();
    String type = failure.getClass().getName();
    setup.warnings().once("listener " + type, "A listener failed with " + type + ".", failure);
    setup.host().failed(failure);
  }

  private void runOrDivert(Runnable task) {
    if (SystemHost.isProtocolThread()) {
      diverted.offer(task, 0);
    } else {
      task.run();
    }
  }
}
