package dev.earshot.integration.security;

import static dev.earshot.testkit.Nodes.bytes;
import static dev.earshot.testkit.Nodes.dropped;
import static dev.earshot.testkit.Nodes.inbox;
import static dev.earshot.testkit.Nodes.meter;
import static dev.earshot.testkit.TestNetwork.PATIENCE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Earshot;
import dev.earshot.Keys;
import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.PeerEvent;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.sim.Simulation;
import dev.earshot.testkit.Datagrams;
import dev.earshot.testkit.TestNetwork;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Bob trusts a key for Alice, and hears of her through a relay that knows of no keys. */
class VerifiedSendersTest {
  private static final String SECRET = Keys.newIdentity();
  private static final String PUBLIC = Keys.publicKeyOf(SECRET);
  private static final NodeId ALICE = NodeId.of("alice");
  private static final NodeId BOB = NodeId.of("bob");

  private final TestNetwork net = new TestNetwork(1);
  private final Simulation sim = net.sim;
  private final AtomicReference<List<Match>> watched = new AtomicReference<>();
  private String lookup = "pdi";
  private String status = "sync";
  private Earshot relay;
  private Earshot bob;
  private List<String> received;

  private void startBobAndRelay(String... more) {
    sim.link("alice", "relay");
    sim.link("relay", "bob");
    relay = sim.start(net.builder("relay", "lookup", lookup, "status", status));
    bob =
        sim.start(
            net.builder("bob", more)
                .set("lookup", lookup)
                .set("status", status)
                .set("trust.peer.alice", PUBLIC));
    received = inbox(bob);
    bob.messages().onRequest("t", request -> completedFuture(bytes("yes")));
    bob.watch(Query.of("map"), watched::set);
    bob.subscribe(ALICE, event -> {});
  }

  private Earshot startAlice(String identity) {
    Earshot alice = net.start("alice", "identity", identity, "lookup", lookup, "status", status);
    alice.setStatus("open");
    alice.messages().onRequest("t", request -> completedFuture(bytes("answer")));
    return alice;
  }

  private List<String> find(Earshot node, Query query) {
    return sim.await(node.lookup(query), PATIENCE).stream().map(Match::value).toList();
  }

  @ParameterizedTest
  @CsvSource({"pdi, sync", "valley-walk, speed", "rigs, sync"})
  void whatAliceSignsArrives(String lookup, String status) {
    this.lookup = lookup;
    this.status = status;
    startBobAndRelay();
    Earshot alice = startAlice(SECRET);
    Subscription offer = alice.publish(Offer.of("map", "true").withScore(2));
    net.run(10);
    sim.await(alice.messages().broadcast("t", bytes("to all")), PATIENCE);
    net.run(1);
    sim.await(alice.messages().send(BOB, "t", new byte[0]), PATIENCE);

    assertThat(bob.isVerified(ALICE)).isTrue();
    assertThat(bob.isVerified(relay.id())).isFalse();
    assertThat(received).containsExactly("alice: to all", "alice: ");
    assertThat(bob.statusOf(ALICE)).contains("open");
    assertThat(find(bob, Query.of("map"))).containsExactly("true");
    assertThat(find(bob, Query.of("map").withHops(2))).containsExactly("true");
    assertThat(watched.get()).hasSize(1);
    assertThat(sim.await(bob.messages().request(ALICE, "t", bytes("?"), PATIENCE), PATIENCE))
        .isEqualTo(bytes("answer"));
    assertThat(sim.await(alice.messages().request(BOB, "t", new byte[65_536], PATIENCE), PATIENCE))
        .isEqualTo(bytes("yes"));

    offer.close();
    net.run(2);
    assertThat(find(bob, Query.of("map").withHops(1))).isEmpty();
    assertThat(find(bob, Query.of("map"))).isEmpty();
    assertThat(watched.get()).isEmpty();
    assertThat(dropped(bob, "forged")).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "pdi, sync, false",
    "pdi, speed, true",
    "valley-walk, sync, true",
    "rigs, sync, false"
  })
  void anImpostorIsRefusedAndCounted(String lookup, String status, boolean signs) {
    this.lookup = lookup;
    this.status = status;
    startBobAndRelay();
    Earshot impostor = startAlice(signs ? Keys.newIdentity() : "none");
    net.run(10);
    assertThat(relay.statusOf(ALICE)).contains("open");
    assertThat(bob.statusOf(ALICE)).isEmpty();
    assertThat(bob.peers()).containsExactly(relay.id());
    assertThat(dropped(bob, "forged")).isPositive();

    refusing(() -> impostor.publish(Offer.of("map", "false")));
    refusing(() -> assertThat(find(bob, Query.of("map"))).isEmpty());
    assertThat(find(relay, Query.of("map"))).containsExactly("false");
    assertThat(find(bob, Query.of("map").withHops(2).includingAbsent())).isEmpty();
    assertThat(watched.get()).isEmpty();
    refusing(() -> sim.await(impostor.messages().broadcast("t", bytes("lie")), PATIENCE));
    assertThatThrownBy(() -> sim.await(impostor.messages().send(BOB, "t", bytes("lie")), PATIENCE))
        .hasMessageContaining("does not trust");
    assertThatThrownBy(
            () -> sim.await(bob.messages().request(ALICE, "t", bytes("?"), PATIENCE), PATIENCE))
        .hasMessageContaining("is not its own");
    assertThat(received).isEmpty();
    assertThat(bob.diagnostics().warnings()).singleElement().asString().contains("\"alice\"");

    impostor.close();
    startAlice(SECRET).setStatus("the true one");
    net.run(40);
    assertThat(List.of(bob, relay))
        .allSatisfy(node -> assertThat(node.statusOf(ALICE)).contains("the true one"));
  }

  @Test
  void aRelayCannotAlterWhatItPassesOn() {
    startBobAndRelay();
    Earshot alice = startAlice(SECRET);
    net.run(5);
    sim.link("relay", "bob", 0, 1);
    sim.tap(
        (from, datagram) -> {
          if (from.equals("relay")) {
            String bytes = ISO_8859_1.decode(datagram.duplicate()).toString();
            var altered = Datagrams.tagged("net", ISO_8859_1.encode(bytes.replace("paid", "owed")));
            sim.scheduler().after(ofSeconds(0), () -> sim.inject("relay", "bob", altered));
          }
        });

    refusing(() -> alice.setStatus("paid"));
    refusing(() -> alice.publish(Offer.of("map", "paid")));
    refusing(() -> assertThat(find(bob, Query.of("map"))).isEmpty());
    refusing(() -> sim.await(alice.messages().broadcast("t", bytes("paid")), PATIENCE));
    sim.await(alice.messages().send(BOB, "t", bytes("as sent")), PATIENCE);

    assertThat(bob.statusOf(ALICE)).contains("open");
    assertThat(watched.get()).isEmpty();
    assertThat(received).containsExactly("alice: as sent");
  }

  @Test
  void anIdThatEndsInItsKeyNeedsNoSetting() {
    String id = "carol@" + PUBLIC;
    sim.link(id, "a");
    Earshot carol = net.start(id, "identity", SECRET);
    Earshot a = net.start("a", "trust.only", "true");
    carol.setStatus("here");
    net.run(3);

    assertThat(a.isVerified(carol.id())).isTrue();
    assertThat(a.statusOf(carol.id())).contains("here");
    assertThatThrownBy(() -> net.start("x@" + PUBLIC))
        .hasMessageContaining("bound to a public key");
  }

  @Test
  void trustOnlyHidesTheUnverifiedAndStillRelaysForThem() {
    startBobAndRelay("trust.only", "true");
    List<PeerEvent> events = new ArrayList<>();
    bob.subscribe(events::add);
    sim.link("bob", "far");
    Earshot far = net.start("far");
    startAlice(SECRET).publish(Offer.of("map", "verified"));
    relay.publish(Offer.of("map", "unverified"));
    relay.setStatus("unverified");
    sim.await(relay.messages().broadcast("t", bytes("unverified")), PATIENCE);
    net.run(5);

    assertThat(bob.peers()).containsExactly(ALICE);
    assertThat(events).isNotEmpty().allMatch(event -> event.peer().equals(ALICE));
    assertThat(bob.statusOf(relay.id())).isEmpty();
    assertThat(find(bob, Query.of("map"))).containsExactly("verified");
    assertThat(watched.get()).map(Match::value).containsExactly("verified");
    assertThat(received).isEmpty();
    assertThat(dropped(bob, "unverified")).isEqualTo(1);
    assertThat(far.statusOf(relay.id())).contains("unverified");
    assertThat(find(far, Query.of("map"))).hasSize(2);
  }

  @Test
  void aHiddenOfferTakesNoPlaceUnderALimit() {
    lookup = "rigs";
    startBobAndRelay("trust.only", "true");
    startAlice(SECRET).publish(Offer.of("map", "verified"));
    relay.publish(Offer.of("map", "unverified").withScore(9));
    net.run(10);

    assertThat(find(bob, Query.of("map").withLimit(1))).containsExactly("verified");
  }

  @Test
  void aBurstOfBroadcastsBeforeAGoodbyeArrivesWhole() {
    sim.link("alice", "bob");
    Earshot reader = net.start("bob", "trust.peer.alice", PUBLIC);
    List<String> got = inbox(reader);
    Earshot alice = net.start("alice", "identity", SECRET, "rapid.rate", "100000000");
    net.run(2);
    for (int i = 0; i < 149; i++) {
      var unused = alice.messages().broadcast("t", bytes("x"));
    }
    sim.await(alice.messages().broadcast("t", bytes("last")), PATIENCE);
    alice.close();
    net.run(1);

    assertThat(got).hasSize(150);
  }

  @Test
  void identitiesAndTrustComeFromFiles(@TempDir Path folder) throws IOException {
    String next = Keys.publicKeyOf(Keys.newIdentity());
    Path own = Files.writeString(folder.resolve("own"), "# mine\n" + SECRET + "\n");
    Path trusted =
        Files.writeString(
            folder.resolve("trusted"),
            "\uFEFF%s Zoë B\r\n\r\n%s\tZoë B\r\n".formatted(next, PUBLIC));
    sim.link("Zoë B", "a");
    net.start("Zoë B", "identity.file", own.toString()).setStatus("here");
    Earshot a = net.start("a", "trust.file", trusted.toString(), "trust.only", "true");
    net.run(3);

    assertThat(a.statusOf(NodeId.of("Zoë B"))).contains("here");
    assertThatThrownBy(() -> net.start("b", "trust.file", own.toString()))
        .hasMessageContaining("line 2")
        .hasMessageNotContaining(SECRET);
    assertThatThrownBy(() -> net.start("b", "trust.peer.x", SECRET))
        .hasMessageContaining("this is an identity")
        .hasMessageNotContaining(SECRET);
    String damaged = SECRET.substring(0, 30).toLowerCase(Locale.ROOT) + SECRET.substring(30);
    assertThatThrownBy(() -> net.start("b", "identity", damaged)).hasMessageContaining("damaged");
  }

  @ParameterizedTest
  @CsvSource({"pdi", "rigs"})
  void aLargeSignedResultComesWholeAndCostsNoLink(String lookup) {
    this.lookup = lookup;
    startBobAndRelay();
    Earshot alice = startAlice(SECRET);
    for (int i = 0; i < 900; i++) {
      alice.publish(Offer.of("file", "" + i));
    }
    net.run(5);

    assertThat(find(bob, Query.of("file"))).hasSize(900);
    assertThat(List.of(alice, relay, bob)).allMatch(node -> meter(node, "links.lost") == 0);
    assertThat(dropped(bob, "throttled")).isZero();
  }

  private void refusing(Runnable attempt) {
    long before = dropped(bob, "forged");
    attempt.run();
    net.run(3);
    assertThat(dropped(bob, "forged")).isGreaterThan(before);
  }
}
