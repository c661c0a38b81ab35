package dev.earshot.integration.security;

import static dev.earshot.testkit.Nodes.bytes;
import static dev.earshot.testkit.Nodes.dropped;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Earshot;
import dev.earshot.Keys;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.testkit.TestNetwork;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Alice trusts a key for Bob, and reaches him through a relay. Every datagram is recorded. */
class SealedTrafficTest {
  private static final String ALICES = Keys.newIdentity();
  private static final String BOBS = Keys.newIdentity();
  private static final NodeId ALICE = NodeId.of("alice");
  private static final NodeId BOB = NodeId.of("bob");
  private static final String TOPIC = "secret topic";

  /** A request of Alice's with no topic. */
  private static final String HANDSHAKE = "\1\5alice\0";

  private final TestNetwork net = new TestNetwork(1);
  private final StringBuilder air = new StringBuilder();
  private final List<Message> received = new ArrayList<>();
  private Predicate<String> isDropped = datagram -> false;
  private Earshot alice;
  private Earshot bob;

  /** The last link is carried by hand, so that a test can play a relay that drops what it likes. */
  private void start(String... alicesSettings) {
    net.sim.link("alice", "relay");
    net.sim.tap(
        (from, datagram) -> {
          byte[] copy = new byte[datagram.remaining()];
          datagram.duplicate().get(copy);
          String text = new String(copy, ISO_8859_1);
          air.append(text);
          String to = from.equals("bob") ? "relay" : "bob";
          if (!from.equals("alice") && !isDropped.test(text)) {
            net.sim.scheduler().after(Duration.ofMillis(1), () -> hand(from, to, copy));
          }
        });
    net.start("relay");
    startBob("identity", BOBS);
    alice =
        net.start(
            net.builder("alice", alicesSettings)
                .set("identity", ALICES)
                .set("trust.peer.bob", Keys.publicKeyOf(BOBS)));
    net.run(3);
  }

  private void hand(String from, String to, byte[] datagram) {
    if (net.nodes.containsKey(to)) {
      net.sim.inject(from, to, ByteBuffer.wrap(datagram));
    }
  }

  private void startBob(String... settings) {
    bob = net.start("bob", settings);
    bob.messages().onMessage(TOPIC, received::add);
    bob.messages().onRequest(TOPIC, request -> completedFuture(bytes("secret answer")));
  }

  private CompletableFuture<Void> send(String text) {
    return alice.messages().send(BOB, TOPIC, bytes(text));
  }

  private <T> T await(CompletableFuture<T> future) {
    return net.sim.await(future, ofMinutes(2));
  }

  private List<String> texts() {
    return received.stream().map(message -> new String(message.payload(), UTF_8)).toList();
  }

  @Test
  void noPayloadTopicAnswerOrFailureIsOnTheAir() {
    start();
    bob.messages()
        .onRequest("secret fault", request -> CompletableFuture.failedFuture(new Error("secret")));
    List<Message> back = new ArrayList<>();
    alice.messages().onMessage(TOPIC, back::add);

    await(send("secret text"));
    assertThat(await(alice.messages().request(BOB, TOPIC, bytes("secret?"), ofMinutes(1))))
        .isEqualTo(bytes("secret answer"));
    assertThatThrownBy(
            () -> await(alice.messages().request(BOB, "secret fault", bytes(""), ofMinutes(1))))
        .hasMessageContaining("The handler of \"secret fault\" at \"bob\" failed")
        .hasMessageContaining("Error: secret");
    assertThatThrownBy(() -> await(alice.messages().send(BOB, "secret void", bytes(""))))
        .hasMessageContaining("The message on \"secret void\" failed");
    await(bob.messages().send(ALICE, TOPIC, bytes("secret in return")));
    await(alice.messages().broadcast("public", bytes("for all")));
    net.run(1);

    assertThat(texts()).containsExactly("secret text");
    assertThat(received.get(0).isSealed()).isTrue();
    assertThat(received.get(0).hops()).isEqualTo(2);
    assertThat(back).singleElement().matches(Message::isSealed);
    assertThat(alice.messages().isSealed(BOB)).isTrue();
    assertThat(bob.messages().isSealed(ALICE)).as("Bob trusts no key for Alice").isFalse();
    assertThat(air).contains("for all").doesNotContain("secret");
  }

  @Test
  void theLargestPayloadGoesOnTheLongestTopic() {
    start();
    String topic = "t".repeat(256);
    byte[] payload = new byte[65_536];
    payload[65_535] = 7;
    bob.messages().onRequest(topic, request -> completedFuture(request.payload()));

    assertThat(await(alice.messages().request(BOB, topic, payload, ofMinutes(1))))
        .isEqualTo(payload);
  }

  @Test
  void aRelayThatDropsHandshakesGetsNothingToRead() {
    isDropped = datagram -> datagram.contains(HANDSHAKE);
    start();

    assertThatThrownBy(() -> await(send("secret"))).hasMessageContaining("answered no handshake");
    assertThat(air).contains(HANDSHAKE).doesNotContain("secret");

    isDropped = datagram -> false;
    await(send("secret"));
    assertThat(texts()).containsExactly("secret");
  }

  @Test
  void withoutNamesASilentPeerIsReachedUnsealedWithAWarningAndAskedAgainLater() {
    net.set("status", "none");
    isDropped = datagram -> datagram.contains(HANDSHAKE);
    start();
    await(send("open"));
    assertThat(alice.messages().isSealed(BOB)).isFalse();
    assertThat(alice.diagnostics().warnings()).anyMatch(text -> text.contains("unsealed"));

    isDropped = datagram -> false;
    net.run(601);
    await(send("open still"));
    net.run(1);
    await(send("sealed"));

    assertThat(received).map(Message::isSealed).containsExactly(false, false, true);
  }

  @Test
  void sealedOnlyRefusesInBothDirections() {
    net.set("status", "none");
    isDropped = datagram -> datagram.contains(HANDSHAKE);
    start("sealed.only", "true");
    alice.messages().onMessage(TOPIC, received::add);

    assertThatThrownBy(() -> await(send("secret"))).hasMessageContaining("answered no handshake");
    assertThatThrownBy(() -> await(alice.messages().send(NodeId.of("relay"), TOPIC, bytes(""))))
        .hasMessageContaining("sealed.only is set, and no key is trusted for \"relay\"");
    assertThat(air).doesNotContain("secret");
    assertThatThrownBy(() -> await(net.node("relay").messages().send(ALICE, TOPIC, bytes(""))))
        .hasMessageContaining("no listener");
    assertThat(received).isEmpty();
    assertThat(dropped(alice, "unsealed")).isPositive();
    assertThatThrownBy(() -> net.start("carol", "sealed.only", "true"))
        .hasMessageContaining("sealed.only needs identity");
  }

  @Test
  void anImpostorGetsNothingWithOrWithoutAnIdentity() {
    start();
    for (String identity : List.of(Keys.newIdentity(), "none")) {
      net.close("bob");
      startBob("identity", identity);
      net.run(3);

      assertThatThrownBy(() -> await(send("secret"))).hasMessageContaining("lacks the identity");
    }
    assertThat(received).isEmpty();
    assertThat(air).doesNotContain("secret");
  }

  @Test
  void messagesKeepTheirOrderAcrossARestartAndARenewal() {
    start();
    List<String> sent = IntStream.range(0, 60).mapToObj(i -> "secret " + i).toList();
    sent.subList(0, 20).stream().map(this::send).toList().forEach(this::await);
    net.crash("bob");
    startBob("identity", BOBS);
    net.run(10);
    sent.subList(20, 40).stream().map(this::send).toList().forEach(this::await);
    net.run(601);
    sent.subList(40, 60).stream().map(this::send).toList().forEach(this::await);
    net.run(1);

    assertThat(texts()).isEqualTo(sent);
    assertThat(net.meter("alice", "sealed.sessions")).isEqualTo(3);
    assertThat(air).doesNotContain("secret");
  }

  @Test
  void aMessageIsHeldForAnAbsentPeerAndAPlainSendFails() {
    start();
    net.close("bob");
    net.run(3);
    CompletableFuture<Void> held = alice.messages().send(BOB, TOPIC, bytes("held"), ofHours(1));
    CompletableFuture<Void> dropped = alice.messages().send(BOB, TOPIC, bytes("no"), ofHours(1));
    assertThatThrownBy(() -> await(send("now"))).hasMessageContaining("\"bob\" is not present");
    dropped.cancel(false);
    net.run(120);

    startBob("identity", BOBS);
    net.sim.await(held, Duration.ofSeconds(5));
    net.run(1);

    assertThat(texts()).containsExactly("held");
  }

  /** Without names, a silence could pass for that of the first release. */
  @ParameterizedTest
  @CsvSource({"sync, bob", "none, bob", "none, alice"})
  void aHandshakeWaitsForASleeper(String status, String sleeper) {
    net.set("status", status);
    isDropped = datagram -> datagram.contains(HANDSHAKE);
    start();
    CompletableFuture<Void> before = send("secret 1");
    await(net.run(1).node(sleeper).sleep(ofMinutes(5)));
    isDropped = datagram -> false;
    CompletableFuture<Void> during = send("secret 2");

    net.run(295);
    assertThat(before).isNotDone();
    net.run(7);

    assertThat(during).isCompleted();
    assertThat(texts()).containsExactly("secret 1", "secret 2");
    assertThat(air).doesNotContain("secret");
  }

  @Test
  void aMessageOutlastsItsSessionWhileThePeerSleepsAndARequestEndsInItsTime() {
    start();
    await(send("secret 1"));
    await(bob.sleep(ofMinutes(31)));
    net.run(1);
    CompletableFuture<Void> held = send("secret 2");
    net.run(1_250);

    assertThatThrownBy(() -> await(alice.messages().request(BOB, TOPIC, bytes(""), ofMinutes(1))))
        .hasMessageContaining("is asleep");
    net.run(552);

    assertThat(held).isCompleted();
    assertThat(texts()).containsExactly("secret 1", "secret 2");
    assertThat(net.meter("alice", "sealed.sessions")).isEqualTo(2);
  }

  @Test
  void aRelayCannotUnsealWhatGoesToAPrivateFriendWhoIsInTheOpen() {
    isDropped = datagram -> datagram.contains(HANDSHAKE);
    start("private.friend.bob", "a secret of the family");

    assertThatThrownBy(() -> await(send("secret"))).isInstanceOf(CompletionException.class);
    assertThat(air).doesNotContain("secret");
  }

  @Test
  void anIdThatEndsInItsKeyNeedsNoSettingAndANodeCanWriteToItself() {
    String carolsId = "carol@" + Keys.publicKeyOf(BOBS);
    net.sim.link("dave", carolsId);
    Earshot carol = net.start(carolsId, "identity", BOBS, "sealed.only", "true");
    Earshot dave = net.start("dave", "identity", ALICES);
    carol.messages().onMessage(TOPIC, received::add);

    await(dave.messages().send(carol.id(), TOPIC, bytes("from dave")));
    await(carol.messages().send(carol.id(), TOPIC, bytes("from carol")));
    net.run(1);

    assertThat(texts()).containsExactly("from dave", "from carol");
    assertThat(received).allMatch(Message::isSealed);
  }
}
