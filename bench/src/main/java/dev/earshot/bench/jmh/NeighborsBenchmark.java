package dev.earshot.bench.jmh;

import dev.earshot.Neighbors;
import dev.earshot.bench.neighbors.BusyDay;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** {@code neighborsAt} at random times of a day with 100,000 encounters, and after it. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up first.
public class NeighborsBenchmark {
  /** The mean length of an encounter. An answer holds about 1.17 times as many nodes. */
  @Param({"60", "600"})
  public int staySeconds;

  private final SplittableRandom random = new SplittableRandom(1);
  private BusyDay day;

  @Setup
  public void setUp() {
    day = BusyDay.simulate(10_000, 20, Duration.ofSeconds(staySeconds));
  }

  @Benchmark
  public Neighbors neighborsAt() {
    return day.node().neighborsAt(day.start().plusSeconds(random.nextInt(86_400)));
  }

  /** The node remembers as many former neighbours as it can. */
  @Benchmark
  public Neighbors forecast() {
    return day.node().neighborsAt(day.end().plusSeconds(1 + random.nextInt(600)));
  }
}
