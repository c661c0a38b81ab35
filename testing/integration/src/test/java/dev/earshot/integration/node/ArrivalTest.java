package dev.earshot.integration.node;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.sim.Simulation;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArrivalTest {
  /** After an hour the network is in another phase than the newcomer. */
  @ParameterizedTest
  @ValueSource(ints = {1, 62})
  void oneNeighborMakesANewcomerKnownToAll(int minutes) {
    Simulation sim = Simulation.seeded(minutes);
    sim.radio(100, 0);
    List<Earshot> crowd = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      sim.place("n" + i, i, 0);
      crowd.add(sim.start(Earshot.builder("net").id("n" + i)));
    }
    sim.place("bob", 0, 1);
    sim.run(ofMinutes(minutes));

    Earshot bob = sim.start(Earshot.builder("net").id("bob"));
    sim.run(ofMillis(30));

    assertThat(crowd).allMatch(node -> node.peers().contains(NodeId.of("bob")));
    sim.await(bob.whenReady(), ofSeconds(1));
    assertThat(bob.peers()).hasSize(8);
    assertThat(bob.diagnostics().links()).hasSize(8);
  }
}
