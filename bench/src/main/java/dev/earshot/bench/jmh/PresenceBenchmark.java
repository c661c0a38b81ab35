package dev.earshot.bench.jmh;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.bench.StudyProvider;
import dev.earshot.sim.Simulation;
import dev.earshot.spi.PresenceProtocol;
import dev.earshot.spi.Provider;
import java.time.Duration;
import java.util.Arrays;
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

/** Times {@code isPresent} over 16,384 ids in random order, of which half are present. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
@SuppressWarnings("NullAway.Init") // JMH calls setUp.
public class PresenceBenchmark {
  private static final int QUERIES = 1 << 14;

  @Param({"200", "10000"})
  public int nodes;

  private final NodeId[] asked = new NodeId[QUERIES];
  private Earshot node;
  private int next;

  /**
   * The measured node learns the whole crowd over the air, from one neighbour that speaks for it.
   */
  @Setup
  public void setUp() {
    long[] crowd = new long[nodes];
    Arrays.setAll(crowd, i -> NodeId.of("n" + i).fingerprint());
    Simulation sim = Simulation.seeded(1);
    node = sim.start(Earshot.builder("bench").id("measured"));
    sim.start(Earshot.builder("bench").id("gateway").with(Provider.class, announcing(crowd, sim)));
    sim.link("measured", "gateway");
    sim.run(Duration.ofSeconds(5));
    if (!node.isPresent("n" + (nodes - 1))) {
      throw new IllegalStateException("The crowd did not arrive.");
    }
    SplittableRandom random = new SplittableRandom(1);
    Arrays.setAll(asked, i -> NodeId.of("n" + random.nextInt(2 * nodes)));
  }

  /** Returns the shipped phase provider, told to announce many tokens once it runs. */
  private static Provider<PresenceProtocol> announcing(long[] tokens, Simulation sim) {
    StudyProvider<PresenceProtocol> phase = StudyProvider.shipped(PresenceProtocol.class, "phase");
    return phase.withFactory(
        context -> {
          PresenceProtocol protocol = phase.create(context);
          sim.scheduler().after(Duration.ofSeconds(1), () -> protocol.announce(tokens, 0));
          return protocol;
        });
  }

  @Benchmark
  public boolean isPresent() {
    return node.isPresent(asked[next++ & (QUERIES - 1)]);
  }
}
