package dev.earshot.cli.sim;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.cli.common.Units;
import dev.earshot.cli.common.Variant;
import dev.earshot.sim.Outcome;
import dev.earshot.sim.Scenario;
import dev.earshot.sim.Snapshot;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Runs each variant on each seed, several at a time. */
final class BatchRunner {
  private static final long PROGRESS_MILLIS = 250;

  /** One variant's outcomes, from the first seed on, and the recording of that seed. */
  record Column(
      Variant variant, long firstSeed, List<Outcome> outcomes, @Nullable Recording recording) {}

  private final LongFunction<Scenario> scenarios;
  private final long firstSeed;
  private final int seeds;
  private final boolean recorded;
  private final LongAdder virtualMillis = new LongAdder();
  private final LongAdder steadyVirtualNanos = new LongAdder();
  private final LongAdder steadyRealNanos = new LongAdder();

  BatchRunner(LongFunction<Scenario> scenarios, long firstSeed, int seeds, boolean recorded) {
    this.scenarios = scenarios;
    this.firstSeed = firstSeed;
    this.seeds = seeds;
    this.recorded = recorded;
  }

  List<Column> run(List<Variant> variants, int threads, Progress progress)
      throws InterruptedException, ExecutionException {
    Scenario first = scenarios.apply(firstSeed);
    int runs = variants.size() * seeds;
    progress.say(
        "Simulating %s for %s%s"
            .formatted(
                Units.count(first.nodes().size(), "node"),
                Units.time(first.duration()),
                runs == 1 ? "" : ", " + runs + " times"));

    ExecutorService pool = Executors.newFixedThreadPool(Math.min(threads, runs));
    try {
      CompletionService<Outcome> done = new ExecutorCompletionService<>(pool);
      List<Future<Outcome>> futures = new ArrayList<>();
      List<Column> columns = new ArrayList<>();
      for (Variant variant : variants) {
        Recording recording = recorded ? new Recording(first, columns.isEmpty()) : null;
        columns.add(new Column(variant, firstSeed, new ArrayList<>(), recording));
        for (int i = 0; i < seeds; i++) {
          long seed = firstSeed + i;
          futures.add(done.submit(() -> play(variant, seed, seed == firstSeed ? recording : null)));
        }
      }
      await(done, runs, first.duration().multipliedBy(runs), progress);
      for (int run = 0; run < runs; run++) {
        columns.get(run / seeds).outcomes().add(futures.get(run).get());
      }
      return columns;
    } finally {
      pool.shutdownNow();
    }
  }

  /** Ends with the first run that fails, whichever that is. */
  private void await(CompletionService<Outcome> done, int runs, Duration all, Progress progress)
      throws InterruptedException, ExecutionException {
    for (int left = runs; left > 0; ) {
      Future<Outcome> next = done.poll(PROGRESS_MILLIS, MILLISECONDS);
      if (next == null) {
        progress.show((double) virtualMillis.sum() / all.toMillis());
      } else {
        next.get();
        left--;
      }
    }
    progress.say(
        "Done in %s s. After its warm-up, a run went at %s times real time."
            .formatted(
                Units.number(Units.seconds(progress.elapsed())),
                Units.number(steadyVirtualNanos.doubleValue() / steadyRealNanos.doubleValue())));
  }

  private Outcome play(Variant variant, long seed, @Nullable Recording recording) {
    Scenario scenario = scenarios.apply(seed);
    for (Map.Entry<String, String> setting : variant.settings().entrySet()) {
      scenario = scenario.withSetting(setting.getKey(), setting.getValue());
    }
    RunClock clock = new RunClock(scenario.warmUp());
    return scenario.run(seed, recording == null ? clock : clock.andThen(recording));
  }

  /** Adds up the virtual and the real time of one run. */
  private final class RunClock implements Consumer<Snapshot> {
    private final Duration warmUp;
    private Duration virtual = Duration.ZERO;
    private long realNanos;

    RunClock(Duration warmUp) {
      this.warmUp = warmUp;
    }

    @Override
    public void accept(Snapshot snapshot) {
      if (Thread.currentThread().isInterrupted()) {
        throw new CancellationException();
      }
      long now = System.nanoTime();
      Duration step = snapshot.time().minus(virtual);
      virtualMillis.add(step.toMillis());
      if (virtual.compareTo(warmUp) >= 0) {
        steadyVirtualNanos.add(step.toNanos());
        steadyRealNanos.add(now - realNanos);
      }
      virtual = snapshot.time();
      realNanos = now;
    }
  }
}
