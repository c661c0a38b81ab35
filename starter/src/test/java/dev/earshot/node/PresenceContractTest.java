package dev.earshot.node;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.PeerEvent;
import dev.earshot.sim.Simulation;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** What holds for every kind of presence, in the line alice – relay – bob. */
@ParameterizedClass(name = "{0}={1}")
@CsvSource({"presence, bloom", "phase.mode, quiet", "phase.mode, periodic"})
class PresenceContractTest {
  private static final NodeId BOB = NodeId.of("bob");
  private static final Duration TO_ARRIVE = ofSeconds(15);
  private static final Duration TO_LEAVE = ofSeconds(80);
  private static final String FAMILY = "a secret for the family";
  private static final String WORK = "another one for work";

  private final Simulation sim = Simulation.seeded(1);
  private final List<PeerEvent.Kind> events = new ArrayList<>();
  private final String key;
  private final String value;

  PresenceContractTest(String key, String value) {
    this.key = key;
    this.value = value;
    sim.link("alice", "relay");
    sim.link("relay", "bob");
  }

  private Earshot start(String id, String... settings) {
    Earshot.Builder builder = Earshot.builder("net").id(id).set(key, value);
    for (int i = 0; i < settings.length; i += 2) {
      builder.set(settings[i], settings[i + 1]);
    }
    return sim.start(builder);
  }

  private Earshot startWatchingBob(String... settings) {
    Earshot alice = start("alice", settings);
    alice.subscribe(BOB, event -> events.add(event.kind()));
    return alice;
  }

  @Test
  void aPeerTwoHopsAwayArrivesAndLeaves() {
    Earshot alice = startWatchingBob();
    start("relay");
    start("bob");
    sim.await(alice.whenPresent(BOB), TO_ARRIVE);
    assertThat(alice.isPresent("alice")).isTrue();
    assertThat(alice.isPresent("Bob")).isFalse();
    assertThat(alice.presenceOf(BOB).falsePositiveChance()).isBetween(1e-9, 1e-7);
    sim.crash("bob");
    sim.run(TO_LEAVE);
    assertThat(events).containsExactly(PeerEvent.Kind.ARRIVED, PeerEvent.Kind.LEFT);
  }

  @Test
  void aNewcomerKnowsTheNetworkOnceItIsReady() {
    start("relay");
    start("bob");
    sim.run(TO_ARRIVE);
    Earshot alice = start("alice");
    sim.await(alice.whenReady(), TO_ARRIVE);
    assertThat(alice.isPresent(BOB)).isTrue();
  }

  @Test
  void aOneWayLinkCarriesNoPresenceAlsoWhenItWasTwoWayBefore() {
    sim.link("relay", "bob", 0, 1);
    Earshot alice = start("alice");
    start("relay");
    Earshot bob = start("bob");
    for (int turn = 0; turn < 2; turn++) {
      sim.run(TO_LEAVE);
      assertThat(List.of(alice.isPresent(BOB), bob.isPresent("alice"))).containsOnly(false);
      sim.link("relay", "bob");
      sim.run(TO_ARRIVE);
      assertThat(List.of(alice.isPresent(BOB), bob.isPresent("alice"))).containsOnly(true);
      sim.link("relay", "bob", 1, 0);
    }
  }

  @Test
  void lostBeaconsBreakNoLink() {
    sim.link("relay", "bob", 0.7, 0.7);
    startWatchingBob();
    Earshot relay = start("relay");
    start("bob");
    sim.run(Duration.ofMinutes(20));
    assertThat(events).containsExactly(PeerEvent.Kind.ARRIVED);
    assertThat(relay.diagnostics().counters()).containsEntry("earshot.links.lost", 0L);
  }

  @Test
  void onlyHoldersOfASecretSeeAPrivateNode() {
    Earshot alice = start("alice", "private.friend.bob", FAMILY);
    Earshot relay = start("relay");
    start("bob", "private.secrets", FAMILY + "," + WORK);
    sim.link("relay", "colleague");
    sim.link("relay", "guesser");
    Earshot colleague = start("colleague", "private.friend.bob", WORK);
    Earshot guesser = start("guesser", "private.friend.bob", "not what bob has chosen");
    sim.run(TO_ARRIVE);
    assertThat(List.of(alice, colleague)).allMatch(node -> node.isPresent("bob"));
    assertThat(List.of(relay, guesser)).noneMatch(node -> node.isPresent("bob"));

    sim.crash("bob");
    start("bob", "private.secrets", FAMILY);
    sim.run(TO_LEAVE);
    assertThat(alice.isPresent("bob")).isTrue();
    assertThat(colleague.isPresent("bob")).isFalse();
  }

  @Test
  void aPrivateNodeChangesItsRunWithItsAliasNeverSendsItsNameAndNeverSeemsToLeave() {
    Set<Long> runs = new HashSet<>();
    sim.tap(
        (sender, datagram) -> {
          assertThat(text(datagram)).doesNotContain("bob");
          if (sender.equals("bob") && runs.add(datagram.getLong(6))) {
            assertThat(datagram.getInt(14)).as("a run's first counter").isZero();
          }
        });
    Earshot alice = startWatchingBob("private.friend.bob", FAMILY);
    start("relay");
    start("bob", "private.secrets", FAMILY);
    sim.stepClock("alice", Duration.ofMinutes(-5));
    sim.link("bob", "behind");
    start("behind");
    List<PeerEvent> behind = new ArrayList<>();
    alice.subscribe(NodeId.of("behind"), behind::add);
    sim.run(Duration.ofMinutes(25));
    sim.stepClock("alice", Duration.ofMinutes(10));
    sim.run(Duration.ofMinutes(25));
    assertThat(runs).hasSize(4);
    assertThat(events).containsExactly(PeerEvent.Kind.ARRIVED);
    assertThat(behind).hasSize(1);

    sim.stepClock("alice", Duration.ofHours(1));
    sim.run(TO_ARRIVE);
    assertThat(alice.isPresent(BOB)).isFalse();
  }

  @Test
  void aPrivateNodeSaysWhatItGivesUp() {
    Earshot bob = start("bob", "private.secrets", FAMILY);
    assertThatThrownBy(() -> bob.lookup("map")).hasMessageContaining("private node");
    assertThat(bob.diagnostics().toString()).doesNotContain(FAMILY);
    assertThatThrownBy(() -> start("carol", "private.secrets", FAMILY, "lookup", "pdi"))
        .hasMessageContainingAll("lookup=pdi", "private.secrets");
  }

  private static String text(ByteBuffer datagram) {
    return StandardCharsets.ISO_8859_1.decode(datagram.duplicate()).toString();
  }
}
