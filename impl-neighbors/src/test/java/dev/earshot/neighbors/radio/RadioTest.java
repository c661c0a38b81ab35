package dev.earshot.neighbors.radio;

import static dev.earshot.Neighbors.Basis.OBSERVED;
import static dev.earshot.Neighbors.Basis.UNKNOWN;
import static dev.earshot.neighbors.MobileNetwork.answer;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.earshot.Earshot;
import dev.earshot.Encounter;
import dev.earshot.Waypoint;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RadioTest {
  private final Simulation sim = Simulation.seeded(1);
  private final Instant zero = sim.now();
  private final Earshot a = sim.start(node("a").set("radio.history", "10m"));
  private final Earshot b = sim.start(node("b"));

  private static Earshot.Builder node(String id) {
    return Earshot.builder("net").id(id);
  }

  private Instant at(long seconds) {
    return zero.plusSeconds(seconds);
  }

  /** Links a and b from second 10 to second 40, and runs until second 60. */
  private void meetOnce() {
    sim.run(ofSeconds(10));
    sim.link("a", "b");
    sim.run(ofSeconds(30));
    sim.link("a", "b", 0, 0);
    sim.run(ofSeconds(20));
  }

  @Test
  void countsOnlyDirectTwoWayLinks() {
    sim.start(node("far"));
    sim.start(node("deaf"));
    sim.link("a", "b");
    sim.link("b", "far");
    sim.link("a", "deaf", 0, 1);
    sim.run(ofSeconds(10));

    assertThat(a.neighborsAt(sim.now())).isEqualTo(answer(OBSERVED, "b"));
    assertThat(a.neighborsAt(sim.now().plusMillis(1))).isEqualTo(answer(OBSERVED, "b"));
  }

  @Test
  void tellsNobodyFromDoNotKnow() {
    meetOnce();

    assertThat(a.neighborsAt(at(5))).isEqualTo(answer(OBSERVED));
    assertThat(a.neighborsAt(at(39))).isEqualTo(answer(OBSERVED, "b"));
    assertThat(a.neighborsAt(at(43))).isEqualTo(answer(OBSERVED));
    for (Instant outside : List.of(Instant.MIN, at(-1), at(81), Instant.MAX)) {
      assertThat(a.neighborsAt(outside)).isEqualTo(answer(UNKNOWN));
    }
  }

  @Test
  void listsEncountersWholeAndInOrder() {
    meetOnce();
    sim.link("a", "b");
    sim.run(ofSeconds(10));

    List<Encounter> all = a.encounters(Instant.MIN, Instant.MAX);
    assertThat(all).extracting(Encounter::isOngoing).containsExactly(false, true);
    assertThat(all).extracting(Encounter::basis).containsOnly(OBSERVED);
    assertThat(all.get(0).start()).isBetween(at(10), at(13));
    assertThat(all.get(0).end()).isBetween(at(39), at(42));
    assertThat(all.get(1).end()).isEqualTo(sim.now());
    assertThat(a.encounters(at(20), at(20))).containsExactly(all.get(0));
    assertThat(a.encounters(at(45), at(55))).isEmpty();
    assertThat(a.encounters(at(80), at(90))).isEmpty();
    assertThatIllegalArgumentException().isThrownBy(() -> a.encounters(at(2), at(1)));
  }

  @Test
  void aQuickRestartDoesNotBreakTheSpell() {
    sim.link("a", "b");
    sim.run(ofSeconds(10));
    sim.crash("b");
    sim.start(node("b"));
    sim.run(ofSeconds(20));

    assertThat(a.neighborsAt(sim.now())).isEqualTo(answer(OBSERVED, "b"));
    assertThat(a.neighborsAt(at(12))).isEqualTo(answer(OBSERVED, "b"));
  }

  @Test
  void aGoodbyeEndsTheSpellAtOnce() {
    sim.link("a", "b");
    sim.run(ofSeconds(10));
    b.close();
    sim.run(ofSeconds(5));

    assertThat(a.neighborsAt(at(10))).isEqualTo(answer(OBSERVED, "b"));
    assertThat(a.neighborsAt(at(10).plusMillis(100))).isEqualTo(answer(OBSERVED));
  }

  @Test
  void whatIsOlderThanTheHistoryIsUnknown() {
    meetOnce();
    sim.run(ofSeconds(590));

    assertThat(a.neighborsAt(at(30))).isEqualTo(answer(UNKNOWN));
    assertThat(a.neighborsAt(at(55))).isEqualTo(answer(OBSERVED));
    assertThat(a.encounters(zero, sim.now())).isEmpty();
    assertThat(b.neighborsAt(at(30))).isEqualTo(answer(OBSERVED, "a"));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, -1, -56 * 365 * 24})
  void theHistoryMovesWholeWithAStepOfTheClock(long hours) {
    meetOnce();
    Encounter before = a.encounters(Instant.MIN, Instant.MAX).get(0);
    Duration step = ofHours(hours);
    sim.stepClock("a", step);
    sim.link("a", "b");
    sim.run(ofSeconds(10));

    assertThat(a.neighborsAt(at(30).plus(step))).isEqualTo(answer(OBSERVED, "b"));
    assertThat(a.neighborsAt(at(50).plus(step))).isEqualTo(answer(OBSERVED));
    assertThat(a.neighborsAt(at(70).plus(step))).isEqualTo(answer(OBSERVED, "b"));
    assertThat(a.encounters(Instant.MIN, Instant.MAX))
        .hasSize(2)
        .startsWith(
            Encounter.of(
                b.id(), before.start().plus(step), before.end().plus(step), OBSERVED, false));
  }

  @Test
  void sendsNothingOfPositions() {
    assertThat(bytesOfAPair(true)).isEqualTo(bytesOfAPair(false));
  }

  private static long bytesOfAPair(boolean withPositions) {
    Simulation pair = Simulation.seeded(2);
    Earshot node = pair.start(node("a"));
    pair.start(node("b"));
    pair.link("a", "b");
    if (withPositions) {
      node.mobility().reportPosition(46, 6);
      node.mobility().planRoute(List.of(Waypoint.of(pair.now().plusSeconds(60), 46, 7)));
    }
    pair.run(ofSeconds(20));
    return pair.bytesSent();
  }
}
