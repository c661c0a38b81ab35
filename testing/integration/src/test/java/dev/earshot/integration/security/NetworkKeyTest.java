package dev.earshot.integration.security;

import static dev.earshot.testkit.Nodes.bytes;
import static dev.earshot.testkit.Nodes.dropped;
import static dev.earshot.testkit.Nodes.inbox;
import static dev.earshot.testkit.Nodes.meter;
import static dev.earshot.testkit.TestNetwork.PATIENCE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Keys;
import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.PeerEvent;
import dev.earshot.Query;
import dev.earshot.sim.Simulation;
import dev.earshot.testkit.TestNetwork;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a network key keeps out, and what it costs. */
class NetworkKeyTest {
  private static final String KEY = Keys.newNetworkKey();
  private static final String OTHER = Keys.newNetworkKey();
  private static final NodeId A = NodeId.of("a");

  private final TestNetwork net = new TestNetwork(1);
  private final Simulation sim = net.sim;

  @ParameterizedTest
  @ValueSource(strings = {"pdi", "valley-walk", "rigs"})
  void everyServiceWorksAtItsLimitsOnTheSmallestDatagrams(String lookup) {
    sim.maxDatagram(200);
    sim.tap((from, datagram) -> assertThat(datagram.remaining()).isLessThanOrEqualTo(200));
    List<Earshot> line = new ArrayList<>();
    for (String letter : List.of("a", "b", "c")) {
      line.add(net.start(letter.repeat(128), "key", KEY, "lookup", lookup));
    }
    sim.link("a".repeat(128), "b".repeat(128));
    sim.link("b".repeat(128), "c".repeat(128));
    Earshot a = line.get(0);
    Earshot c = line.get(2);
    String word = "w".repeat(256);
    List<Integer> sizes = new ArrayList<>();
    c.setStatus(word);
    c.publish(Offer.of(word, "v".repeat(4096)));
    c.messages().onMessage(word, message -> sizes.add(message.payload().length));
    c.messages().onRequest(word, request -> CompletableFuture.completedFuture(request.payload()));
    net.run(10);

    assertThat(a.statusOf(c.id())).contains(word);
    assertThat(sim.await(a.lookup(word), PATIENCE)).hasSize(1);
    assertThat(sim.await(a.lookup(Query.of(word).withHops(2)), PATIENCE)).hasSize(1);
    byte[] payload = new byte[65_536];
    assertThat(sim.await(a.messages().request(c.id(), word, payload, PATIENCE), PATIENCE))
        .isEqualTo(payload);
    sim.await(a.messages().broadcast(word, payload), PATIENCE);
    net.run(10);
    assertThat(sizes).containsExactly(65_536);
  }

  @Test
  void nodesWithoutTheKeyLearnNothingAndChangeNothing() {
    List<ByteBuffer> air = net.record("alice-the-baker");
    Earshot alice = net.start("alice-the-baker", "key", KEY);
    Earshot bob = net.start("bob", "key", KEY);
    Earshot wrong = net.start("wrong", "key", OTHER);
    Earshot none = net.start("none");
    List.of("bob", "wrong", "none").forEach(other -> sim.link("alice-the-baker", other));
    List<String> received = inbox(bob);
    alice.setStatus("kneading");
    alice.publish(Offer.of("sourdough", "stall nine"));
    none.publish(Offer.of("sourdough", "poison"));
    sim.await(alice.messages().send(bob.id(), "t", bytes("half price")), PATIENCE);

    assertThat(sim.await(bob.lookup("sourdough"), PATIENCE))
        .map(Match::value)
        .containsExactly("stall nine");
    assertThat(received).containsExactly("alice-the-baker: half price");
    assertThat(air)
        .map(datagram -> ISO_8859_1.decode(datagram.duplicate()).toString())
        .noneMatch(text -> text.matches("(?s).*(alice|kneading|sourdough|stall|price).*"));
    assertThat(alice.diagnostics().links()).hasSize(1);
    assertThat(alice.diagnostics().warnings())
        .hasSize(2)
        .anyMatch(warning -> warning.contains("another network key"))
        .anyMatch(warning -> warning.contains("not sealed"));
    for (Earshot outsider : List.of(wrong, none)) {
      assertThat(outsider.diagnostics().links()).isEmpty();
      assertThat(outsider.peers()).isEmpty();
      assertThat(meter(outsider, "datagrams.received")).isZero();
      assertThat(dropped(outsider, "key")).isPositive();
    }
    assertThat(none.diagnostics().warnings()).singleElement().asString().contains("has none");
  }

  @Test
  void recordedTrafficRevivesNobodyAlsoAfterTheReceiverRestarts() {
    List<ByteBuffer> recorded = net.record("b");
    sim.link("a", "b");
    Earshot a = net.start("a", "key", KEY);
    List<String> received = inbox(a);
    talk(net.start("b", "key", KEY));
    sim.crash("b");
    net.run(20);
    assertThat(received).hasSize(2);

    replayFindsNobody(recorded, a);
    a.close();
    Earshot again = net.start("a", "key", KEY);
    replayFindsNobody(recorded, again);
    assertThat(again.statusOf(NodeId.of("b"))).isEmpty();
  }

  @Test
  void whatALiveSenderSaidBeforeItsEchoIsRefused() {
    List<ByteBuffer> recorded = net.record("b");
    sim.link("a", "b");
    net.start("a", "key", KEY);
    talk(net.start("b", "key", KEY));
    List<ByteBuffer> old = List.copyOf(recorded);
    sim.crash("a");
    net.run(20);
    Earshot a = net.start("a", "key", KEY);
    List<String> received = inbox(a);
    sim.runUntil(() -> a.isPresent("b"), PATIENCE);

    old.forEach(datagram -> sim.inject("b", "a", datagram));
    net.run(5);

    assertThat(received).isEmpty();
    long multicasts = old.stream().filter(datagram -> (datagram.get(1) & 1) == 0).count();
    assertThat(dropped(a, "duplicate")).isEqualTo(multicasts);
  }

  @Test
  void unicastsOfAnEarlierLinkAreRefused() {
    List<ByteBuffer> recorded = net.record("b");
    sim.link("a", "b");
    Earshot a = net.start("a", "key", KEY);
    List<String> received = inbox(a);
    talk(net.start("b", "key", KEY));
    List<ByteBuffer> old = List.copyOf(recorded);
    sim.link("a", "b", 0, 0);
    net.run(3600);
    sim.link("a", "b");
    sim.runUntil(() -> a.isPresent("b"), PATIENCE);

    old.forEach(datagram -> sim.inject("b", "a", datagram));
    net.run(5);

    assertThat(received).hasSize(2);
    assertThat(dropped(a, "duplicate")).isEqualTo(old.size());
  }

  @Test
  void keyFilesRotateNodeByNodeWithoutAnOutage(@TempDir Path folder) throws IOException {
    List<String> ids = List.of("a", "b", "c");
    List<Earshot> nodes = new ArrayList<>();
    for (String id : ids) {
      nodes.add(net.start(id, "key.file", Files.writeString(folder.resolve(id), KEY).toString()));
    }
    sim.link("a", "b");
    sim.link("b", "c");
    List<PeerEvent.Kind> events = new ArrayList<>();
    nodes.get(2).subscribe(A, event -> events.add(event.kind()));

    for (String keys : List.of(KEY + "\n" + OTHER, OTHER + "\n" + KEY, "", OTHER)) {
      for (String id : ids) {
        Files.writeString(folder.resolve(id), keys);
        net.run(20);
      }
    }

    assertThat(events).containsExactly(PeerEvent.Kind.ARRIVED);
    assertThat(nodes).allMatch(node -> dropped(node, "key") == 0);
    assertThat(nodes.get(0).diagnostics().warnings()).singleElement().asString().contains("0 keys");
    sim.link("a", "old");
    sim.link("a", "new");
    net.start("old", "key", KEY);
    net.start("new", "key", OTHER);
    net.run(5);
    assertThat(nodes.get(0).peers()).map(NodeId::value).containsExactly("b", "c", "new");
  }

  private void talk(Earshot b) {
    b.setStatus("here");
    sim.await(b.messages().broadcast("t", bytes("to all")), PATIENCE);
    net.run(1);
    sim.runUntil(b.messages().send(A, "t", bytes("to a"))::isDone, PATIENCE);
    net.run(2);
  }

  private void replayFindsNobody(List<ByteBuffer> recorded, Earshot node) {
    List<String> received = inbox(node);
    for (ByteBuffer datagram : recorded) {
      sim.inject("b", "a", datagram);
      assertThat(sim.runUntil(() -> node.isPresent("b"), ofMillis(100))).isFalse();
    }
    assertThat(received).isEmpty();
  }
}
