package dev.earshot.core.link;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.sim.Simulation;
import dev.earshot.testkit.TestNetwork;
import org.junit.jupiter.api.Test;

/** A link that carries datagrams in one direction only. */
class OneWayLinkTest {
  private final TestNetwork net = new TestNetwork(1);
  private final Simulation sim = net.sim;

  @Test
  void aNeighborThatStopsHearingUsIsNoticedEvenIfItsRevocationsAreLost() {
    sim.link("a", "b");
    Earshot a = net.start("a");
    Earshot b = net.start("b");
    sim.run(ofSeconds(10));
    sim.link("a", "b", 0, 1);
    sim.tap(
        (from, datagram) -> {
          boolean revokes = from.equals("b") && datagram.get(18) == 0x06;
          sim.link("a", "b", 0, revokes ? 0 : 1);
        });
    sim.run(ofSeconds(15));
    assertThat(b.diagnostics().links()).isEmpty();
    assertThat(a.diagnostics().links()).singleElement().matches(link -> !link.isTwoWay());
  }
}
