package dev.earshot.route;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.EarshotException.Reason;
import dev.earshot.Message;
import dev.earshot.Messages;
import dev.earshot.NodeId;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeliveryTest {
  private static final NodeId N1 = NodeId.of("n1");
  private static final NodeId N2 = NodeId.of("n2");
  private static final byte[] LARGEST = new byte[64 << 10];

  private final MessagingNetwork net = new MessagingNetwork();
  private final Simulation sim = net.sim;

  @Test
  void aLossyChainDeliversEverythingOnceAndInOrder() {
    net.settledChain(11, 0.75);
    List<String> texts = IntStream.range(0, 1_000).mapToObj(i -> "m" + i).toList();
    net.awaitAll(texts.stream().map(text -> net.send("n0", "n10", text)).toList());

    assertThat(net.texts("n10")).isEqualTo(texts);
    assertThat(net.got.get("n10")).allMatch(message -> message.hops() == 10);
    assertThat(net.got.get("n9")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"1200, phase, 0", "200, bloom, 0", "200, none, 0", "1200, phase, 1000000"})
  void theLargestMessageWithTheLongestNamesArrivesWhole(int datagram, String presence, int bits) {
    sim.maxDatagram(datagram);
    if (bits > 0) {
      sim.sharedMedium(bits);
    }
    net.set("presence", presence);
    String from = "é".repeat(64);
    String to = "z".repeat(128);
    String topic = "t".repeat(256);
    sim.link(from, "n0", 0.9, 0.9);
    sim.link("n3", to, 0.9, 0.9);
    net.start(from);
    net.start(to).messages().onMessage(topic, net.got.get(to)::add);
    net.settledChain(4, 0.9);
    byte[] payload = LARGEST.clone();
    new Random(1).nextBytes(payload);

    net.awaitAll(List.of(net.at(from).send(NodeId.of(to), topic, payload)));

    assertThat(net.got.get(to)).containsExactly(Message.of(NodeId.of(from), payload, 5));
  }

  @Test
  void aBrokenRouteIsReplacedWithoutLossOrDisorder() {
    net.settledChain(5, 1);
    sim.link("n1", "x");
    sim.link("x", "y");
    sim.link("y", "n3");
    net.start("x");
    net.start("y");
    sim.run(ofSeconds(5));
    List<CompletableFuture<Void>> sent = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      sent.add(net.send("n0", "n4", i + " ".repeat(3_000)));
      sim.run(ofMillis(10));
      if (i == 50) {
        sim.crash("n2");
      }
    }
    sim.await(sent.get(99), ofSeconds(2));
    net.awaitAll(sent);

    assertThat(net.texts("n4").stream().map(text -> Integer.valueOf(text.strip())))
        .isEqualTo(IntStream.range(0, 100).boxed().toList());
    assertThat(net.got.get("n4").get(99).hops()).isEqualTo(5);
  }

  @Test
  void aTopicWithoutAListenerWaitsAndHoldsUpNoOther() {
    net.settledChain(3, 1);
    var first = net.at("n0").send(N2, "later", new byte[] {1});
    var second = net.at("n0").send(N2, "later", new byte[] {2});
    sim.await(net.send("n0", "n2", "other"), ofSeconds(1));
    sim.run(ofSeconds(5));
    assertThat(first).isNotDone();

    List<Byte> late = new ArrayList<>();
    net.at("n2").onMessage("later", message -> late.add(message.payload()[0]));
    net.awaitAll(List.of(first, second));
    assertThat(late).containsExactly((byte) 1, (byte) 2);
  }

  @Test
  void aMessageThatFailedOrWasCancelledDoesNotComeLaterOrHoldUpTheNext() {
    net.settledChain(3, 1);
    Messages from = net.at("n0");
    var expired = from.send(N2, "later", new byte[] {1});
    var held = from.send(N2, "later", new byte[] {2}, ofSeconds(60));
    var cancelled = from.send(N2, "later", new byte[] {3}, ofSeconds(60));
    var last = from.send(N2, "later", new byte[] {4}, ofSeconds(60));
    assertThat(net.failure(expired))
        .hasMessage(
            "The message on \"later\" failed: \"n2\" has no listener for that topic, or does not trust this node.")
        .matches(failure -> failure.reason() == Reason.NO_RECEIPT);
    cancelled.cancel(false);
    sim.run(ofSeconds(1));

    List<Byte> late = new ArrayList<>();
    net.at("n2").onMessage("later", message -> late.add(message.payload()[0]));
    net.awaitAll(List.of(held, last));
    assertThat(late).containsExactly((byte) 2, (byte) 4);
    assertThat(net.meter("n0", "messages.pending.bytes")).isZero();
  }

  @Test
  void aStuckListenerHoldsTheSenderBackAndLosesNothing() {
    Queue<Runnable> stuck = new ArrayDeque<>();
    net.start("n0");
    net.start(net.builder("n1").listenerExecutor(stuck::add));
    sim.link("n0", "n1");
    List<CompletableFuture<Void>> sent = new ArrayList<>();
    for (int i = 0; i < 140; i++) {
      sent.add(net.at("n0").send(N1, "t", LARGEST));
      sim.run(ofMillis(20));
    }
    assertThat(sent.get(100)).isCompleted();
    assertThat(sent.get(139)).isNotDone();

    stuck.remove().run();
    net.awaitAll(sent);
    stuck.remove().run();
    assertThat(net.got.get("n1")).hasSize(140);
  }

  @Test
  void messagesHeldForOnePeerLeaveRoomForAnother() {
    net.settledChain(2, 1);
    List<CompletableFuture<Void>> held = new ArrayList<>();
    for (int i = 0; i < 128; i++) {
      held.add(net.at("n0").send(N2, "t", LARGEST, Duration.ofSeconds(Long.MAX_VALUE)));
    }
    assertThat(held.get(126)).isNotDone();
    assertThat(net.failure(held.get(127)).reason()).isEqualTo(Reason.OVERLOADED);
    net.await(net.at("n0").send(N1, "t", LARGEST));

    net.node("n0").close();
    assertThat(net.failure(held.get(0)).reason()).isEqualTo(Reason.CLOSED);
  }

  @Test
  void largeMessagesToAVanishedNeighbourLeaveTheSenderPresentAndTheAirFree() {
    sim.sharedMedium(1_000_000);
    net.settledChain(3, 1);
    List<CompletableFuture<Void>> sent = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      sent.add(net.at("n1").send(N2, "t", LARGEST));
    }
    sim.run(ofSeconds(2));
    sim.crash("n2");
    long bytes = sim.bytesSent("n1");

    sim.await(net.send("n1", "n0", "still here"), ofSeconds(1));
    assertThat(sim.runUntil(() -> !net.node("n0").isPresent(N1), ofSeconds(30))).isFalse();
    assertThat(sent).allMatch(CompletableFuture::isDone);
    assertThat(sim.bytesSent("n1") - bytes).isLessThan(100_000);
  }

  @Test
  void aSlowNetworkMakesSendsLateButNotFail() {
    sim.sharedMedium(1_000_000);
    net.settledChain(3, 1);
    Instant start = sim.now();
    net.awaitAll(
        IntStream.range(0, 16).mapToObj(i -> net.at("n0").send(N2, "t", LARGEST)).toList());

    assertThat(net.got.get("n2")).hasSize(16);
    assertThat(Duration.between(start, sim.now())).isBetween(ofSeconds(20), ofSeconds(80));
  }

  @Test
  void aNodeCanSendToItselfAndThePayloadIsCopiedAtTheCall() {
    net.start("n1");
    byte[] payload = {1};
    var sent = net.at("n1").send(N1, "t", payload);
    payload[0] = 2;
    net.awaitAll(List.of(sent));
    assertThat(net.got.get("n1")).containsExactly(Message.of(N1, new byte[] {1}, 0));
  }

  @Test
  void topicsAreComparedAfterNfc() {
    net.settledChain(2, 1);
    net.at("n1").onMessage("caf\u00e9", net.got.get("n1")::add);
    net.awaitAll(List.of(net.at("n0").send(N1, "cafe\u0301", new byte[0])));
    assertThat(net.got.get("n1")).hasSize(1);
  }

  @Test
  void whatIsPastALimitFailsAtTheCallAndNamesIt() {
    Messages messages = net.start("n0").messages();
    assertThatThrownBy(() -> messages.send(N1, "t", new byte[65_537]))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessage("The payload has 65537 bytes; the limit is 65536 (64 KiB)");
    assertThatThrownBy(() -> messages.broadcast("t", new byte[65_537]))
        .hasMessageContaining("65536");
    assertThatThrownBy(() -> messages.onMessage("é".repeat(129), message -> {}))
        .hasMessage("The topic has 258 bytes of UTF-8; the limit is 256");
    assertThatThrownBy(() -> messages.request(N1, "t", new byte[0], Duration.ZERO))
        .hasMessageContaining("above zero");
  }
}
