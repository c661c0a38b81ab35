package dev.earshot.core.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.sim.Simulation;
import dev.earshot.testkit.TestNetwork;
import org.junit.jupiter.api.Test;

/** What a builder accepts, and what it says of a service that is off. */
class BuilderTest {
  private static final NodeId B = NodeId.of("b");

  private final TestNetwork net = new TestNetwork(1);
  private final Simulation sim = net.sim;

  @Test
  void aKindThatIsOffSaysSo() {
    Earshot a = sim.start(net.builder("a").set("presence", "none"));
    assertThatThrownBy(() -> a.isPresent(B))
        .hasMessageContainingAll("presence=none", "earshot-impl-phase")
        .hasMessageNotContaining("shade");
    assertThat(a.diagnostics().settings()).containsEntry("presence", "none");
  }

  @Test
  void idsAreComparedAfterNfcAndLimited() {
    assertThat(NodeId.of("Zoe\u0308")).isEqualTo(NodeId.of("Zo\u00eb"));
    assertThatThrownBy(() -> NodeId.of("ü".repeat(65))).hasMessageContainingAll("130", "128");
    assertThatThrownBy(() -> Earshot.builder("")).hasMessageContaining("network name is empty");
  }
}
