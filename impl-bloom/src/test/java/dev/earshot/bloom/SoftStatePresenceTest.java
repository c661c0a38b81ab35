package dev.earshot.bloom;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.Presence;
import dev.earshot.sim.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SoftStatePresenceTest {
  private final Simulation sim = Simulation.seeded(1);
  private final List<Earshot> nodes = new ArrayList<>();

  private void chain(int count, double delivery, String... settings) {
    for (int i = 0; i < count; i++) {
      Earshot.Builder builder = Earshot.builder("net").id("n" + i);
      for (int s = 0; s < settings.length; s += 2) {
        builder.set(settings[s], settings[s + 1]);
      }
      nodes.add(sim.start(builder));
      sim.link("n" + i, "n" + (i + 1), delivery, delivery);
    }
  }

  private Presence seenFromFirst(int node) {
    return nodes.get(0).presenceOf(NodeId.of("n" + node));
  }

  @Test
  void hopsAreExactFromTheFirstSecondOn() {
    chain(9, 1);
    for (int second = 0; second < 40; second++) {
      sim.run(ofSeconds(1));
      for (int node = 0; node < 9; node++) {
        assertThat(seenFromFirst(node).hops()).as("after %d s", second + 1).hasValue(node);
        assertThat(seenFromFirst(node).isFading()).isFalse();
      }
    }
  }

  @Test
  void hopsFollowAShortcutThatComesAndGoes() {
    chain(7, 1);
    sim.link("n0", "n6");
    sim.run(ofSeconds(10));
    assertThat(seenFromFirst(6).hops()).hasValue(1);
    sim.link("n0", "n6", 0, 0);
    assertThat(sim.runUntil(() -> !seenFromFirst(6).isPresent(), ofSeconds(70))).isFalse();
    assertThat(seenFromFirst(6).hops()).hasValue(6);
    assertThat(seenFromFirst(6).isFading()).isFalse();
  }

  @Test
  void aCrashedNodeFadesAndThenGoesEvenAmongEarlyBeacons() {
    chain(4, 1, "bloom.counter-bits", "4");
    sim.run(ofSeconds(10));
    sim.crash("n3");
    sim.link("visitor", "n1");
    Earshot.Builder visitor = Earshot.builder("net").id("visitor").set("bloom.counter-bits", "4");
    sim.scheduler()
        .every(
            ofSeconds(1),
            () -> sim.scheduler().after(ofSeconds(1).dividedBy(2), sim.start(visitor)::close));
    sim.run(ofSeconds(16));
    assertThat(seenFromFirst(3).isFading()).isTrue();
    sim.run(ofSeconds(16));
    assertThat(seenFromFirst(3).isPresent()).isFalse();
  }

  @Test
  void theFarEndOfALossyChainStaysPresent() {
    chain(11, 0.75);
    sim.run(ofSeconds(30));
    assertThat(sim.runUntil(() -> !nodes.get(0).isPresent("n10"), ofSeconds(500))).isFalse();
  }

  @Test
  void thePapersShapeGivesThePapersFalsePresence() {
    IntStream.range(0, 200).forEach(i -> sim.link("n" + (i + 1), "n" + i / 4));
    chain(200, 0, "bloom.cells", "1024", "bloom.hashes", "4");
    IntStream.range(0, 4).forEach(i -> sim.link("n" + (i + 1), "n0"));
    sim.run(ofSeconds(5));
    Earshot root = nodes.get(0);
    double share = IntStream.range(0, 20_000).filter(i -> root.isPresent("x" + i)).count() / 2e4;
    assertThat(share).isCloseTo(Math.pow(1 - Math.exp(-4 * 200 / 1024.0), 4), withinPercentage(20));
    assertThat(share).isCloseTo(seenFromFirst(1).falsePositiveChance(), withinPercentage(10));
  }
}
