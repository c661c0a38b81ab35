package dev.earshot.integration.node;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArrivalTest {
  /** After an hour the network is in another phase than the newcomer. */
  @ParameterizedTest
  @ValueSource(ints = {1, 62})
  void oneNeighborMakesANewcomerKnownToAll(int minutes) {
    Simulation sim = Simulation.seeded(minutes);
    List<Earshot> crowd = calmRoom(sim);
    sim.run(ofMinutes(minutes - 1));

    Earshot bob = sim.start(Earshot.builder("net").id("bob"));
    sim.run(ofMillis(30));

    assertThat(crowd).allMatch(node -> node.peers().contains(NodeId.of("bob")));
    sim.await(bob.whenReady(), ofSeconds(1));
    assertThat(bob.peers()).hasSize(8);
    assertThat(bob.diagnostics().links()).hasSize(8);
  }

  /** Four datagrams of 1 ms each: beacon, challenge, echo, and the word to the others. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void aLoneNewcomersFirstHandshakeHasNoWaits(int seed) {
    Simulation sim = Simulation.seeded(seed);
    List<Earshot> room = calmRoom(sim);
    Set<String> senders = new HashSet<>();
    sim.tap((from, datagram) -> senders.add(from));

    sim.start(Earshot.builder("net").id("bob"));
    sim.run(ofMillis(2));
    assertThat(senders).hasSize(2);
    sim.run(ofMillis(4));

    assertThat(room).allMatch(node -> node.peers().contains(NodeId.of("bob")));
  }

  @Test
  void aNewcomerIsMetThoughTheNeighborThatShouldBeginHasCrashed() {
    List<Long> millis = new ArrayList<>();
    for (int seed = 1; seed <= 4; seed++) {
      Simulation sim = Simulation.seeded(seed);
      List<Earshot> room = calmRoom(sim);
      room.stream().skip(1).forEach(node -> sim.crash(node.id().value()));
      millis.add(millisToMeetBob(sim, room.get(0)));
    }

    assertThat(millis).allMatch(took -> took < 70).anyMatch(took -> took > 9);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void nobodyWaitsForASleeperToBegin(int seed) {
    Simulation sim = Simulation.seeded(seed);
    List<Earshot> room = calmRoom(sim);
    room.stream().skip(1).forEach(node -> sim.await(node.sleep(ofMinutes(1)), ofSeconds(5)));

    assertThat(millisToMeetBob(sim, room.get(0))).isLessThan(6);
  }

  private static long millisToMeetBob(Simulation sim, Earshot observer) {
    Instant began = sim.now();
    sim.start(Earshot.builder("net").id("bob"));
    sim.runUntil(() -> observer.peers().contains(NodeId.of("bob")), ofSeconds(1));
    return Duration.between(began, sim.now()).toMillis();
  }

  /** Returns eight nodes that hear each other and a place for bob, a minute after their start. */
  private static List<Earshot> calmRoom(Simulation sim) {
    sim.radio(100, 0);
    List<Earshot> room = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      sim.place("n" + i, i, 0);
      room.add(sim.start(Earshot.builder("net").id("n" + i)));
    }
    sim.place("bob", 0, 1);
    sim.run(ofMinutes(1));
    return room;
  }
}
