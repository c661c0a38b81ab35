package dev.earshot.integration.sim;

import static dev.earshot.testkit.Nodes.linked;
import static dev.earshot.testkit.Nodes.meter;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Earshot;
import dev.earshot.sim.Position;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SimulationTest {
  private final Simulation sim = Simulation.seeded(1);

  private Earshot start(String id) {
    return sim.start(Earshot.builder("net").id(id));
  }

  @Test
  void linksMayBeSetBeforeTheirNodesStartAndOutliveACrash() {
    sim.link("a", "b");
    Earshot a = start("a");
    start("b");
    sim.run(ofSeconds(1));
    assertThat(linked(a)).containsExactly("b");

    sim.crash("b");
    sim.run(ofSeconds(7));
    assertThat(linked(a)).isEmpty();

    start("b");
    sim.run(ofSeconds(1));
    assertThat(linked(a)).containsExactly("b");
  }

  @Test
  void lossIsPerDirection() {
    sim.link("a", "b", 1, 0.6);
    Earshot a = start("a");
    Earshot b = start("b");
    sim.run(ofSeconds(290));
    assertThat(a.diagnostics().links().get(0).loss()).isBetween(0.25, 0.55);
    assertThat(b.diagnostics().links().get(0).loss()).isZero();
  }

  @Test
  void theRadioReachesItsRangeAndFollowsMovement() {
    sim.radio(100, 0);
    sim.place("a", -10, 0);
    sim.place("far", -111, 0);
    sim.move("walker", time -> Position.of(10.0 * time.toSeconds(), 0));
    Earshot a = start("a");
    start("far");
    start("walker");
    sim.run(ofSeconds(5));
    assertThat(linked(a)).containsExactly("walker");
    sim.run(ofSeconds(12));
    assertThat(linked(a)).isEmpty();
  }

  @Test
  void aLinkSetByHandOverridesTheRadio() {
    sim.radio(100, 0);
    sim.place("a", 0, 0);
    sim.place("b", 1, 0);
    sim.link("a", "b", 0, 0);
    Earshot a = start("a");
    start("b");
    sim.run(ofSeconds(5));
    assertThat(a.diagnostics().links()).isEmpty();
  }

  @Test
  void aSlowLinkDelaysTheHandshakeAndStillComesUp() {
    sim.link("a", "b");
    sim.latency("a", "b", ofMillis(400));
    Earshot a = start("a");
    start("b");
    sim.run(ofMillis(1_100));
    assertThat(linked(a)).isEmpty();
    sim.run(ofMillis(300));
    assertThat(linked(a)).containsExactly("b");
  }

  @Test
  void bytesCountTheIpAndUdpHeaders() {
    List<Integer> sizes = new ArrayList<>();
    sim.tap((sender, datagram) -> sizes.add(datagram.remaining()));
    start("a");
    sim.run(ofSeconds(10));
    assertThat(sizes).isNotEmpty().hasSize((int) sim.datagramsSent());
    assertThat(sim.bytesSent())
        .isEqualTo(sizes.stream().mapToLong(size -> size + 28).sum())
        .isEqualTo(sim.bytesSent("a"));
  }

  @Test
  void waitingForAnOpenFutureThrowsInsteadOfHanging() {
    CompletableFuture<Void> ready = start("a").whenReady();
    assertThatThrownBy(ready::join).hasMessageContaining("Simulation.await");
    assertThatThrownBy(() -> ready.thenRun(() -> {}).get()).hasMessageContaining("still open");
    assertThatThrownBy(() -> sim.await(ready, ofMillis(1))).hasMessageContaining("not complete");
    sim.await(ready, ofSeconds(3));
    assertThat(ready).isCompleted();
  }

  @Test
  void injectedFaultsReachTheReceiver() {
    sim.link("a", "b");
    Earshot a = start("a");
    start("b");
    sim.run(ofSeconds(1));
    sim.duplicate(1);
    sim.run(ofSeconds(10));
    assertThat(meter(a, "dropped{reason=duplicate}")).isBetween(4L, 6L);

    sim.duplicate(0);
    sim.reorder(1, Duration.ofHours(1));
    long received = meter(a, "datagrams.received");
    sim.run(ofSeconds(3));
    assertThat(meter(a, "datagrams.received")).isEqualTo(received);

    sim.reorder(0, Duration.ZERO);
    sim.corrupt(1);
    sim.run(ofSeconds(10));
    assertThat(linked(a)).isEmpty();
    assertThat(meter(a, "dropped{reason=foreign}")).isPositive();
  }

  @Test
  void aPausedNodeIsSilentAndDoesNotBlameOthersAfterwards() {
    sim.link("a", "b");
    Earshot a = start("a");
    Earshot b = start("b");
    sim.run(ofSeconds(1));
    long sent = sim.bytesSent("a");
    sim.pause("a", ofSeconds(30));
    sim.run(ofSeconds(29));
    assertThat(sim.bytesSent("a")).isEqualTo(sent);
    assertThat(linked(b)).isEmpty();
    sim.run(ofSeconds(2));
    assertThat(linked(b)).containsExactly("a");
    assertThat(meter(a, "links.lost")).isZero();
  }

  @Test
  void aRemovedIdLosesItsLinksAndPosition() {
    sim.link("a", "b");
    sim.radio(100, 0);
    sim.place("a", 0, 0);
    sim.place("b", 1, 0);
    sim.remove("b");
    Earshot a = start("a");
    start("b");
    sim.run(ofSeconds(1));
    assertThat(a.diagnostics().links()).isEmpty();
  }

  @Test
  void mistakesAreNamed() {
    start("a");
    assertThatThrownBy(() -> start("a")).hasMessageContaining("running already");
    assertThatThrownBy(() -> sim.crash("b")).hasMessageContaining("No node b");
    assertThatThrownBy(() -> sim.link("a", "b", 1.5, 1)).hasMessageContaining("1.5");
    assertThatThrownBy(() -> sim.run(ofSeconds(-1))).hasMessageContaining("PT-1S");
  }
}
