package dev.earshot.integration.sim;

import static java.time.Duration.ZERO;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.earshot.Earshot;
import dev.earshot.Offer;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

/** Wi-Fi, outages and a slow CPU, with three real nodes that all hear each other. */
class ChannelAndFaultsTest {
  private static final Duration LIMIT = ofSeconds(60);

  private final Simulation sim = Simulation.seeded(1);
  private final Earshot a = start("a");
  private final Earshot b = start("b");
  private final Earshot c = start("c");

  ChannelAndFaultsTest() {
    sim.radio(100, 0);
  }

  @Test
  void nodesMeetAndLookUpBehindAnAccessPoint() {
    sim.wifi(54_000_000, 1_000_000);
    sim.accessPoint(ofMillis(300));
    b.publish(Offer.of("map", "here"));
    meet();
    assertThat(sim.await(a.lookup("map"), LIMIT)).hasSize(1);
    assertThat(sim.busyTime("c")).isPositive();
  }

  @Test
  void anUnlimitedNetworkIsNeverBusy() {
    meet();
    assertThat(sim.busyTime("a")).isZero();
  }

  @Test
  void anOutagePartsAllUntilItsEndWhichAShorterOneDoesNotMove() {
    meet();
    sim.outage(ofSeconds(90));
    sim.outage(ofSeconds(1));
    sim.run(ofSeconds(89));
    assertThat(a.isPresent("b") || b.isPresent("c") || c.isPresent("a")).isFalse();
    meet();
  }

  @Test
  void anOutageOfOneSparesTheOthers() {
    meet();
    sim.outage("c", ofSeconds(90));
    sim.run(ofSeconds(89));
    assertThat(a.isPresent("c") || c.isPresent("a")).isFalse();
    assertThat(a.isPresent("b")).isTrue();
    meet();
  }

  @Test
  void aSlowNodeAnswersLate() {
    b.publish(Offer.of("map", "here"));
    meet();
    sim.slowCpu("b", ofMillis(30));
    Instant asked = sim.now();
    assertThat(sim.await(a.lookup("map"), LIMIT)).hasSize(1);
    assertThat(Duration.between(asked, sim.now())).isGreaterThanOrEqualTo(ofMillis(30));
  }

  @Test
  void badInputIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> sim.wifi(1, 0))
        .withMessageContaining("0");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> sim.wifi(1_000_000, 54_000_000))
        .withMessageContaining("above the unicast rate");
    assertThatIllegalStateException()
        .isThrownBy(() -> sim.accessPoint(ZERO))
        .withMessageContaining("call wifi or sharedMedium first");
    assertThatIllegalArgumentException().isThrownBy(() -> sim.outage(ofSeconds(-1)));
    assertThatIllegalArgumentException().isThrownBy(() -> sim.slowCpu("a", ofSeconds(-1)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> sim.slowCpu("d", ZERO))
        .withMessage("No node d is running.");
  }

  private void meet() {
    assertThat(sim.runUntil(() -> a.isPresent("b") && b.isPresent("c") && c.isPresent("a"), LIMIT))
        .isTrue();
  }

  private Earshot start(String id) {
    sim.place(id, 0, 0);
    return sim.start(Earshot.builder("net").id(id));
  }
}
