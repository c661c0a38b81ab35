package dev.earshot.testkit.contract;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.PeerEvent;
import dev.earshot.sim.Simulation;
import dev.earshot.testkit.TestNetwork;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** What holds for every kind of presence, in the line alice – relay – bob. */
public abstract class PresenceContract {
  private static final NodeId BOB = NodeId.of("bob");
  private static final Duration TO_ARRIVE = ofSeconds(15);
  private static final Duration TO_LEAVE = ofSeconds(80);
  private static final String FAMILY = "a secret for the family";
  private static final String WORK = "another one for work";

  private final TestNetwork net;
  private final Simulation sim;
  private final List<PeerEvent.Kind> events = new ArrayList<>();

  /** Takes the setting that chooses the kind of presence. */
  protected PresenceContract(String key, String value) {
    net = new TestNetwork(1, key, value);
    sim = net.sim;
    sim.link("alice", "relay");
    sim.link("relay", "bob");
  }

  private Earshot startWatchingBob(String... settings) {
    Earshot alice = net.start("alice", settings);
    alice.subscribe(BOB, event -> events.add(event.kind()));
    return alice;
  }

  @Test
  void aPeerTwoHopsAwayArrivesAndLeaves() {
    Earshot alice = startWatchingBob();
    net.start("relay");
    net.start("bob");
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
    net.start("relay");
    net.start("bob");
    sim.run(TO_ARRIVE);
    Earshot alice = net.start("alice");
    sim.await(alice.whenReady(), TO_ARRIVE);
    assertThat(alice.isPresent(BOB)).isTrue();
  }

  @Test
  void aOneWayLinkCarriesNoPresenceAlsoWhenItWasTwoWayBefore() {
    sim.link("relay", "bob", 0, 1);
    Earshot alice = net.start("alice");
    net.start("relay");
    Earshot bob = net.start("bob");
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
    Earshot relay = net.start("relay");
    net.start("bob");
    sim.run(Duration.ofMinutes(20));
    assertThat(events).containsExactly(PeerEvent.Kind.ARRIVED);
    assertThat(relay.diagnostics().counters()).containsEntry("earshot.links.lost", 0L);
  }

  @Test
  void onlyHoldersOfASecretSeeAPrivateNode() {
    Earshot alice = net.start("alice", "private.friend.bob", FAMILY);
    Earshot relay = net.start("relay");
    net.start("bob", "private.secrets", FAMILY + "," + WORK);
    sim.link("relay", "colleague");
    sim.link("relay", "guesser");
    Earshot colleague = net.start("colleague", "private.friend.bob", WORK);
    Earshot guesser = net.start("guesser", "private.friend.bob", "not what bob has chosen");
    sim.run(TO_ARRIVE);
    assertThat(List.of(alice, colleague)).allMatch(node -> node.isPresent("bob"));
    assertThat(List.of(relay, guesser)).noneMatch(node -> node.isPresent("bob"));

    sim.crash("bob");
    net.start("bob", "private.secrets", FAMILY);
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
    net.start("relay");
    net.start("bob", "private.secrets", FAMILY);
    sim.stepClock("alice", Duration.ofMinutes(-5));
    sim.link("bob", "behind");
    net.start("behind");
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

  private static String text(ByteBuffer datagram) {
    return StandardCharsets.ISO_8859_1.decode(datagram.duplicate()).toString();
  }
}
