package dev.earshot.integration.sim;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.earshot.Earshot;
import dev.earshot.sim.Outcome;
import dev.earshot.sim.Scenario;
import dev.earshot.sim.Simulation;
import dev.earshot.sim.Snapshot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Scenarios with whole nodes in them. */
class ScenarioTest {
  @TempDir Path folder;

  @Test
  void aLongTraceOfContactsPlaysItsBusiestTenMinutes() throws IOException {
    String slots = "20 1 2\n5020 1 2\n5020 1 3\n5120 2 3\n90020 1 4\n";
    Scenario scenario = Scenario.read(Files.writeString(folder.resolve("tij"), slots));
    assertThat(scenario.start()).isEqualTo(ofSeconds(5_000));
    assertThat(scenario.duration()).isEqualTo(ofMinutes(10));
    assertThat(scenario.countLinks()).isEqualTo(4);

    Simulation sim = Simulation.seeded(1);
    scenario.withStart(ofSeconds(5_010)).applyTo(sim);
    List<Earshot> nodes =
        scenario.nodes().stream().map(id -> sim.start(Earshot.builder("net").id(id))).toList();
    sim.run(ofSeconds(5));
    assertThat(nodes).map(node -> node.diagnostics().links().size()).containsExactly(2, 1, 1, 0);
    sim.run(ofSeconds(95));
    assertThat(nodes).map(node -> node.diagnostics().links().size()).containsExactly(0, 1, 1, 0);
  }

  @Test
  void theTruthHasTheLinksThatTheNodesFind() {
    Scenario field = Scenario.field(5, 30, 800);
    Simulation sim = Simulation.seeded(1);
    field.applyTo(sim);
    List<Earshot> nodes =
        field.nodes().stream().map(id -> sim.start(Earshot.builder("net").id(id))).toList();
    sim.run(ofSeconds(5));
    List<String> found = new ArrayList<>();
    for (Earshot node : nodes) {
      node.diagnostics().links().forEach(link -> found.add(node.id() + " " + link.address()));
    }

    List<Snapshot> snapshots = new ArrayList<>();
    field.withDuration(ofSeconds(1)).withSetting("presence", "none").run(1, snapshots::add);
    List<String> truth = new ArrayList<>();
    snapshots.get(0).forEachLink((a, b) -> truth.addAll(List.of(a + " " + b, b + " " + a)));
    assertThat(truth).hasSize(2 * field.countLinks()).containsExactlyInAnyOrderElementsOf(found);
  }

  @Test
  void theLoadOfAnIdleRoomIsTheAirtimeOfItsBeacons() {
    Outcome room = Scenario.field(1, 5, 10).withWifi(54_000_000, 1_000_000).run(1);

    // Each node sends a beacon every 2 s, which adds 36 bytes of MAC header and a preamble.
    double airtimeOfOneNode = (room.bytesPerSecond() + 36 / 2.0) * 8 / 1e6 + 20e-6 / 2;
    assertThat(room.channelLoad()).isCloseTo(5 * airtimeOfOneNode, withinPercentage(5));
  }

  @Test
  void anAccessPointNeedsAChannel() {
    assertThatIllegalStateException()
        .isThrownBy(() -> Scenario.field(1, 2, 10).withAccessPoint(ofSeconds(1)))
        .withMessageContaining("withWifi or withBitRate");
  }

  @Test
  void refusesACrowdThatNoNodeCouldHold() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Scenario.field(1, 1_002, 10).run(1))
        .withMessageContaining("more neighbours than the limit of 1000");
  }
}
