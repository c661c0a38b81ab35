package dev.earshot.core.thread;

import dev.earshot.Subscription;
import dev.earshot.core.metrics.Meters;
import dev.earshot.core.metrics.Warnings;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Host;
import dev.earshot.spi.Timers;
import java.util.random.RandomGenerator;

/** The protocol thread. A task that throws is reported, and the node goes on. */
public final class ProtocolThread implements Timers {
  private final Host host;
  private final Warnings warnings;
  private final Counter errors;
  private final CallQueue calls;
  private boolean stopped;

  public ProtocolThread(Host host, Warnings warnings, Meters meters) {
    this.host = host;
    this.warnings = warnings;
    this.errors = meters.counter("errors", "source", "protocol");
    this.calls = new CallQueue(host, this::guard);
  }

  @Override
  public long nanos() {
    return host.nanos();
  }

  public RandomGenerator random() {
    return host.random();
  }

  public boolean executesAtOnce() {
    return host.executesAtOnce();
  }

  /** Returns the way in for the app's calls. */
  public CallQueue calls() {
    return calls;
  }

  /**
   * Runs the task on the protocol thread, from any thread, unless the node has stopped. The caller
   * bounds how many wait.
   */
  public void execute(Runnable task) {
    host.execute(() -> guard(task));
  }

  @Override
  public Subscription after(long delayNanos, Runnable task) {
    return host.after(delayNanos, () -> guard(task));
  }

  /**
   * Runs the app's calls that wait and then a last task on the protocol thread, and waits for it.
   */
  public void stop(Runnable last) {
    host.stop(
        () -> {
          calls.finish();
          guard(last);
          stopped = true;
        });
  }

  /** Runs the task at once; the caller is on the protocol thread. */
  public void guard(Runnable task) {
    try {
      if (!stopped) {
        task.run();
      }
    } catch (Throwable e) {
      report(e);
    }
  }

  public void report(Throwable failure) {
    errors.increment();
    warnings.once(
        "protocol " + failure.getClass().getName(),
        "A protocol or transport threw " + failure.getClass().getName() + "; the node goes on.",
        failure);
    host.failed(failure);
  }
}
