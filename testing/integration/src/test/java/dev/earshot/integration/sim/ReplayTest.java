package dev.earshot.integration.sim;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.sim.ContactTrace;
import dev.earshot.sim.MovementTrace;
import dev.earshot.sim.Simulation;
import dev.earshot.sim.Topology;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Topologies and traces from files decide which nodes have links. */
class ReplayTest {
  private static final String GRAPH =
      """
      {"type": "NetworkGraph", "metric": "ETX",
       "nodes": [{"id": "a"}, {"id": "b"}, {"id": "alone"}],
       "links": [
        {"source": "a", "target": "b", "cost": 4},
        {"source": "b", "target": 7, "cost": null}]}
      """;
  private static final String NS2 =
      """
      $node_(0) set X_ 0.5
      $node_(0) set Y_ 0.0
      $node_(1) set X_ 7.0
      $node_(1) set Y_ 8.0
      $ns_ at 20 "$node_(1) switch OFF"
      $ns_ at 40 "$node_(1) on"
      """;

  @TempDir Path folder;

  @Test
  void theLinksOfATopologyCarryNodes() throws IOException {
    Simulation sim = Simulation.seeded(1);
    Topology.read(file(GRAPH)).applyTo(sim);
    Earshot b = sim.start(Earshot.builder("net").id("b"));
    sim.start(Earshot.builder("net").id("7"));
    sim.start(Earshot.builder("net").id("alone"));
    sim.run(Duration.ofSeconds(1));
    assertThat(b.diagnostics().links()).extracting(link -> link.address()).containsExactly("7");
  }

  @Test
  void contactsReplayAsLinks() throws IOException {
    Simulation sim = Simulation.seeded(1);
    Earshot one = sim.start(Earshot.builder("net").id("1"));
    sim.start(Earshot.builder("net").id("2"));
    ContactTrace.read(file("1020 1 2\n1040 2 1\n1100 1 2\n1040 3 1\n")).applyTo(sim);

    for (int links : List.of(1, 0, 1, 0)) {
      sim.run(ofSeconds(30));
      assertThat(one.diagnostics().links()).hasSize(links);
    }
  }

  @Test
  void aNodeThatIsSwitchedOffIsOutOfRange() throws IOException {
    MovementTrace trace = MovementTrace.read(file(NS2));
    Simulation sim = Simulation.seeded(1);
    sim.radio(100, 0);
    trace.applyTo(sim);
    Earshot node = sim.start(Earshot.builder("net").id("0"));
    sim.start(Earshot.builder("net").id("1"));

    for (int links : List.of(1, 0, 1)) {
      sim.run(ofSeconds(18));
      assertThat(node.diagnostics().links()).hasSize(links);
    }
    assertThat(trace.isOn("1", ofSeconds(30))).isFalse();
  }

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("input"), text);
  }
}
