package dev.earshot.neighbors.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Neighbors.Basis;
import dev.earshot.NodeId;
import dev.earshot.neighbors.MobileNetwork;
import dev.earshot.neighbors.NeighborDetector;
import dev.earshot.neighbors.NodeClock;
import dev.earshot.neighbors.trajectory.TrajectoryProvider;
import dev.earshot.sim.Site;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.NeighborProtocol;
import dev.earshot.spi.Provider;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class DamagedPlanTest {

  /** An exception other than a refusal would fail the simulation's run. */
  @Test
  void damagedPlansAreCountedAndDropped() {
    MobileNetwork net = new MobileNetwork(1, Site.at(0, 0), "trajectory");
    net.stand("a", 0, 0);
    net.stand("b", 10, 0);
    net.sim.start(Earshot.builder("net").id("faulty").with(Provider.class, new Faulty()));
    net.sim.link("a", "b");
    net.sim.link("a", "faulty");
    net.sim.run(Duration.ofSeconds(12));

    assertThat(net.ask("a", 100).nodes()).contains(NodeId.of("b"));
    assertThat(net.node("a").diagnostics().counters())
        .anySatisfy(
            (name, count) -> {
              assertThat(name).contains("malformed");
              assertThat(count).isGreaterThan(100);
            });
  }

  /** Speaks trajectory's frames, but damages each plan before it hashes it. */
  private static final class Faulty implements Provider<NeighborProtocol> {
    @Override
    public Class<NeighborProtocol> kind() {
      return NeighborProtocol.class;
    }

    @Override
    public String name() {
      return "faulty";
    }

    @Override
    public int wireId() {
      return new TrajectoryProvider().wireId();
    }

    @Override
    public NeighborProtocol create(Context given) {
      SplittableRandom random = new SplittableRandom(1);
      Fragmenter fragmenter = new Fragmenter(given);
      return new NeighborDetector(given, Duration.ZERO, 0, Basis.OBSERVED) {
        @Override
        public void onFrame(Link from, ByteBuffer frame) {}

        @Override
        public void onBeaconInterval() {
          List<Fix> route = List.of(new Fix(0, 1, 2), new Fix(NodeClock.MAX_TIME_NANOS, -1, -178));
          byte[] good = Plan.make(NodeId.of("c"), 0, route, clock).body;
          for (int i = 0; i < 60; i++) {
            byte[] body = Arrays.copyOf(good, random.nextInt(1, good.length + 4));
            body[random.nextInt(body.length)] = (byte) random.nextInt();
            long age = random.nextLong() >>> random.nextInt(1, 64);
            fragmenter.send(PlanExchange.PLAN, body, () -> age);
          }
        }
      };
    }
  }
}
