package dev.earshot.sim.time;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Subscription;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** A host on which each task takes 10 ns. */
class SimulatedHostTest {
  private final EventQueue events = new EventQueue();
  private final SimulatedHost host =
      new SimulatedHost(events, new SplittableRandom(1), Instant.EPOCH);
  private final List<String> log = new ArrayList<>();

  SimulatedHostTest() {
    host.slowDown(10);
    host.execute(task("a"));
    host.execute(task("b"));
  }

  @Test
  void aTimerRunsLateButAheadOfTheBacklog() {
    host.after(5, task("timer"));
    run(100);
    assertThat(log).containsExactly("a at 10", "timer at 20", "b at 30");
  }

  @Test
  void aTimerThatWaitsCanBeCancelled() {
    Subscription timer = host.after(5, task("timer"));
    run(15);
    timer.close();
    run(100);
    assertThat(log).containsExactly("a at 10", "b at 30");
  }

  @Test
  void aPauseHoldsTheQueue() {
    host.pause(50, () -> {});
    run(100);
    assertThat(log).containsExactly("a at 60", "b at 70");
  }

  @Test
  void fullSpeedKeepsTheOrder() {
    host.slowDown(0);
    host.execute(task("c"));
    run(100);
    assertThat(log).containsExactly("a at 10", "b at 10", "c at 10");
    assertThat(host.executesAtOnce()).isTrue();
  }

  @Test
  void aStopFinishesTheQueue() {
    host.stop(task("last"));
    run(100);
    assertThat(log).containsExactly("a at 0", "b at 0", "last at 0");
  }

  @Test
  void aCrashDropsTheQueue() {
    run(15);
    host.crash();
    run(100);
    assertThat(log).containsExactly("a at 10");
  }

  private Runnable task(String name) {
    return () -> log.add(name + " at " + events.nowNanos());
  }

  private void run(long nanos) {
    events.run(nanos, () -> false);
  }
}
