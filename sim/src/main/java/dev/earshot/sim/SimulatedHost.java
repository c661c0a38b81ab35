package dev.earshot.sim;

import dev.earshot.Subscription;
import dev.earshot.spi.Host;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.random.RandomGenerator;

/** One simulated node's clocks, timers and randomness. */
final class SimulatedHost implements Host {
  private final Timeline timeline;
  private final RandomGenerator random;

  /** Monotonic clocks share no zero, here as on real machines. */
  private final long clockOffset;

  private volatile Instant wallZero;
  private boolean stopped;
  private boolean crashed;

  SimulatedHost(Timeline timeline, RandomGenerator random, Instant wallZero) {
    this.timeline = timeline;
    this.random = random;
    this.wallZero = wallZero;
    this.clockOffset = random.nextLong() >> 4;
  }

  void crash() {
    stopped = true;
    crashed = true;
  }

  void stepClock(Duration step) {
    wallZero = wallZero.plus(step);
  }

  @Override
  public long nanos() {
    return timeline.now() + clockOffset;
  }

  @Override
  public Instant wall() {
    return wallZero.plusNanos(timeline.now());
  }

  @Override
  public RandomGenerator random() {
    return random;
  }

  @Override
  public Subscription after(long delayNanos, Runnable task) {
    return timeline.after(delayNanos, () -> execute(task));
  }

  @Override
  public void execute(Runnable task) {
    if (!stopped) {
      task.run();
    }
  }

  @Override
  public boolean executesAtOnce() {
    return true;
  }

  @Override
  public void stop(Runnable last) {
    execute(last);
    stopped = true;
  }

  @Override
  public Executor listeners() {
    return task ->
        timeline.after(
            0,
            () -> {
              if (!crashed) {
                task.run();
              }
            });
  }

  @Override
  public <T> CompletableFuture<T> newFuture() {
    return new VirtualFuture<>();
  }

  @Override
  public void failed(Throwable failure) {
    timeline.fail(failure);
  }

  @Override
  public String name() {
    return "node";
  }

  @Override
  public Map<String, String> properties() {
    return Map.of();
  }

  @Override
  public Map<String, String> environment() {
    return Map.of();
  }
}
