package dev.earshot.integration.node;

import static dev.earshot.testkit.Datagrams.changed;
import static dev.earshot.testkit.Datagrams.tagged;
import static dev.earshot.testkit.Nodes.dropped;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.sim.Simulation;
import dev.earshot.testkit.TestNetwork;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** What a node with all providers sends, and what they make of bad frames. */
class WireTest {
  private final TestNetwork net = new TestNetwork(1);
  private final Simulation sim = net.sim;

  @Test
  void anyFrameUnderASoundTagIsSurvived() {
    List<ByteBuffer> recorded = net.record("b");
    sim.link("a", "b");
    Earshot a = net.start("a");
    net.start("b");
    sim.run(ofSeconds(5));
    sim.crash("b");
    SplittableRandom random = new SplittableRandom(1);
    for (int counter = 1_000; counter < 21_000; counter++) {
      ByteBuffer datagram = recorded.get(random.nextInt(recorded.size()));
      datagram = changed(datagram, random.nextInt(19, datagram.limit()), random.nextInt(256));
      sim.inject("b", "a", tagged("net", datagram.putInt(14, counter)));
    }
    sim.run(ofSeconds(70));
    assertThat(dropped(a, "malformed")).isPositive();
    assertThat(a.peers()).isEmpty();
  }

  @Test
  void theIdleBeaconHasOneSizeWhateverTheIdOrTheNumberOfNeighbors() {
    String hub = "ü".repeat(64);
    net.start(hub);
    for (int i = 0; i < 30; i++) {
      net.start("n" + i);
      sim.link(hub, "n" + i);
    }
    sim.run(ofSeconds(20));
    // The least, since a beacon now and then carries the renewal of a name.
    Map<String, Integer> sizes = new HashMap<>();
    sim.tap((from, datagram) -> sizes.merge(from, datagram.remaining(), Math::min));
    long before = sim.bytesSent();
    sim.run(ofSeconds(100));
    assertThat(sizes.values()).hasSize(31).containsOnly(sizes.get(hub));
    assertThat((sim.bytesSent() - before) / 100.0 / 31).isLessThanOrEqualTo(40);
  }

  @Test
  void recordedTrafficRevivesNobody() {
    List<ByteBuffer> recorded = net.record("b");
    sim.link("a", "b");
    Earshot a = net.start("a");
    net.start("b");
    sim.run(ofSeconds(10));
    sim.inject("b", "a", recorded.get(recorded.size() - 1));
    assertThat(dropped(a, "duplicate")).isEqualTo(1);
    sim.crash("b");
    sim.run(ofSeconds(10));
    for (ByteBuffer datagram : recorded) {
      sim.inject("b", "a", datagram);
      assertThat(sim.runUntil(() -> a.isPresent("b"), ofSeconds(1).dividedBy(10))).isFalse();
    }
  }

  @Test
  void neighborsWithAnotherProviderOrShapeAreReportedOnce() {
    Earshot a = net.start("a");
    sim.start(Earshot.builder("net").id("b").set("presence", "bloom"));
    sim.start(Earshot.builder("net").id("c").set("presence", "bloom"));
    sim.start(Earshot.builder("net").id("d").set("phase.cells", "1024"));
    List.of("b", "c", "d").forEach(other -> sim.link("a", other));
    sim.run(ofSeconds(30));
    assertThat(a.diagnostics().warnings())
        .hasSize(2)
        .anyMatch(warning -> warning.contains("presence=bloom, and this node presence=phase"))
        .anyMatch(warning -> warning.contains("\"d\"") && warning.contains("another shape"));
    assertThat(List.of("b", "c", "d")).noneMatch(a::isPresent);
    assertThat(dropped(a, "incompatible")).isPositive();
  }
}
