package dev.earshot.rapid;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Earshot;
import dev.earshot.EarshotException;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.sim.Simulation;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RapidTest {
  private final Simulation sim = Simulation.seeded(7);
  private final Map<String, Earshot> nodes = new HashMap<>();
  private final Map<String, List<Message>> got = new HashMap<>();

  @Test
  void aLossyChainGetsEveryBroadcastOnce() {
    chain(11, 0.75);
    List<String> texts = IntStream.range(0, 300).mapToObj(i -> "m" + i).toList();
    texts.forEach(text -> broadcast("n0", text));
    sim.run(ofSeconds(20));

    assertThat(got.get("n0")).isEmpty();
    for (int i = 1; i <= 10; i++) {
      assertThat(texts("n" + i).stream().sorted()).isEqualTo(texts.stream().sorted().toList());
    }
    assertThat(got.get("n10")).allMatch(m -> m.hops() == 10 && m.sender().equals(NodeId.of("n0")));
  }

  @ParameterizedTest
  @ValueSource(ints = {200, 1200})
  void theLargestMessageWithTheLongestNamesArrivesWhole(int datagram) {
    sim.maxDatagram(datagram);
    chain(5, 0.9);
    String id = "é".repeat(64);
    String topic = "t".repeat(256);
    sim.link(id, "n0", 0.9, 0.9);
    byte[] payload = new byte[64 << 10];
    new Random(1).nextBytes(payload);
    nodes.get("n4").messages().onMessage(topic, got.get("n4")::add);

    sim.await(start(id).messages().broadcast(topic, payload), ofSeconds(20));
    sim.run(ofSeconds(15));

    assertThat(got.get("n4")).containsExactly(Message.of(NodeId.of(id), payload, 5));
  }

  @Test
  void aRestartedSenderIsHeardAtOnceAndGetsNothingOfItsOwnPast() {
    chain(3, 1);
    broadcast("n0", "first run");
    sim.run(ofSeconds(1));
    sim.crash("n0");
    start("n0");
    broadcast("n0", "second run");
    sim.run(ofSeconds(20));

    assertThat(texts("n2")).containsExactly("first run", "second run");
    assertThat(got.get("n0")).isEmpty();
  }

  @Test
  void aRelayThatRestartsPassesOnWhatItDoesNotDeliver() {
    chain(3, 1);
    sim.crash("n1");
    broadcast("n0", "meanwhile");
    sim.run(ofSeconds(10));
    start("n1");
    sim.run(ofSeconds(10));

    assertThat(got.get("n1")).isEmpty();
    assertThat(texts("n2")).containsExactly("meanwhile");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4, 10, 40})
  void bothSidesOfAShortPartitionCatchUp(int seconds) {
    chain(6, 0.9);
    broadcast("n0", "before");
    sim.run(ofSeconds(3));
    sim.link("n2", "n3", 0, 0);
    broadcast("n0", "left");
    broadcast("n5", "right");
    sim.run(ofSeconds(seconds));
    sim.link("n2", "n3", 0.9, 0.9);
    sim.run(ofSeconds(30));

    for (int i = 1; i < 5; i++) {
      assertThat(texts("n" + i)).containsExactlyInAnyOrder("before", "left", "right");
    }
  }

  @Test
  void aCopyThatComesAfterThePurgeIsNotDeliveredAgain() {
    chain(3, 1);
    List<ByteBuffer> late = new ArrayList<>();
    sim.link("n0", "n1", 0, 0);
    var tap =
        sim.tap((id, datagram) -> late.addAll(id.equals("n0") ? List.of(datagram) : List.of()));
    broadcast("n0", "once");
    sim.run(ofMillis(5));
    tap.close();
    sim.link("n0", "n1");
    sim.run(ofSeconds(70));
    assertThat(count("n1", "held.bytes")).isZero();
    long sends = count("n1", "frames.sent{kind=data}");

    late.forEach(datagram -> sim.inject("n0", "n1", datagram));
    sim.run(ofSeconds(10));

    assertThat(late).isNotEmpty();
    assertThat(texts("n2")).containsExactly("once");
    assertThat(count("n1", "frames.sent{kind=data}")).isEqualTo(sends);
  }

  @Test
  void aBroadcastCrossesTheOneLossyLinkBetweenTwoGroups() {
    for (int i = 0; i < 20; i++) {
      start("n" + i);
      for (int other = i == 10 ? 9 : i - i % 10; other < i; other++) {
        sim.link("n" + i, "n" + other, 0.6, 0.6);
      }
    }
    sim.run(ofSeconds(20));

    // Each is its sender's last for longer than the retention, so no later one shows the gap.
    for (int i = 0; i < 150; i++) {
      broadcast("n" + i % 9, "m" + i);
      sim.run(ofSeconds(8));
    }
    sim.run(ofSeconds(60));

    assertThat(texts("n19")).hasSize(150);
  }

  @Test
  void gossipStopsWhenNothingIsRecent() {
    chain(4, 1);
    sim.run(ofSeconds(20));
    long idle = bytesIn(20);
    broadcast("n0", "news");
    assertThat(bytesIn(20)).isGreaterThan(idle);
    assertThat(bytesIn(20)).isEqualTo(idle);
  }

  @Test
  void whereAllHearAllFewPassAMessageOn() {
    for (int i = 0; i < 30; i++) {
      sim.place("n" + i, i, 0);
      start("n" + i);
    }
    sim.radio(100, 0);
    sim.run(ofSeconds(5));
    IntStream.range(0, 50).forEach(i -> broadcast("n0", "m" + i));
    sim.run(ofSeconds(5));

    assertThat(texts("n29")).hasSize(50);
    assertThat(nodes.keySet().stream().mapToLong(id -> count(id, "frames.sent{kind=data}")).sum())
        .isBetween(50L, 150L);
  }

  @Test
  void neighboursThatNeverForwardStopCounting() {
    chain(3, 1);
    for (int i = 0; i < 12; i++) {
      sim.link("n1", "leaf" + i);
      start("leaf" + i);
    }
    sim.run(ofSeconds(5));

    double early = meanMillisToReach("n2", 40);
    meanMillisToReach("n2", 20);
    assertThat(early).isGreaterThan(40);
    assertThat(meanMillisToReach("n2", 40)).isLessThan(13);
  }

  @Test
  void aSenderThatOutrunsTheRateIsHeldBackAndThenRefused() {
    chain(2, 1);
    List<CompletableFuture<Void>> sent = new ArrayList<>();
    for (int i = 0; i < 130; i++) {
      sent.add(nodes.get("n0").messages().broadcast("t", new byte[64 << 10]));
    }
    assertThatThrownBy(sent.get(129)::join)
        .cause()
        .isInstanceOfSatisfying(
            EarshotException.class,
            e -> assertThat(e.reason()).isEqualTo(EarshotException.Reason.OVERLOADED))
        .hasMessageContaining("8 MiB");
    sent.subList(10, 130).forEach(future -> future.cancel(false));
    sim.run(ofSeconds(1));
    assertThat(sent.get(9)).isNotDone();
    sim.run(ofSeconds(10));

    assertThat(sent.get(9)).isCompleted();
    assertThat(got.get("n1")).hasSize(10);
  }

  @Test
  void aSenderThatOutrunsASlowNetworkIsBrakedAndLosesNothing() {
    sim.sharedMedium(1_000_000);
    chain(5, 1);
    for (int i = 0; i < 20; i++) {
      var unused = nodes.get("n0").messages().broadcast("t", new byte[64 << 10]);
    }

    assertThat(sim.runUntil(() -> got.get("n4").size() == 20, ofSeconds(200))).isTrue();
    assertThat(count("n1", "frames.sent{kind=brake}")).isPositive();
  }

  @Test
  void whatALongPartitionCostsIsCountedAndReported() {
    chain(2, 1);
    broadcast("n0", "before");
    sim.run(ofSeconds(1));
    sim.link("n0", "n1", 0, 0);
    broadcast("n0", "lost");
    sim.run(ofSeconds(70));
    sim.link("n0", "n1");
    broadcast("n0", "after");
    sim.run(ofSeconds(70));

    assertThat(texts("n1")).containsExactly("before", "after");
    assertThat(count("n1", "gaps")).isOne();
    assertThat(nodes.get("n1").diagnostics().warnings()).anyMatch(text -> text.contains("expired"));
  }

  @Test
  void aRateTooLowForTheRetentionIsRefused() {
    assertThatThrownBy(() -> sim.start(Earshot.builder("net").set("rapid.rate", "1000")))
        .hasMessageContaining("rapid.retention must be 132s");
  }

  private double meanMillisToReach(String id, int messages) {
    long total = 0;
    for (int i = 0; i < messages; i++) {
      int before = got.get(id).size();
      long start = sim.now().toEpochMilli();
      broadcast("n0", "m");
      sim.runUntil(() -> got.get(id).size() > before, ofSeconds(5));
      total += sim.now().toEpochMilli() - start;
    }
    return (double) total / messages;
  }

  private long bytesIn(int seconds) {
    long before = sim.bytesSent();
    sim.run(ofSeconds(seconds));
    return sim.bytesSent() - before;
  }

  private void chain(int length, double delivery) {
    for (int i = 0; i < length; i++) {
      start("n" + i);
      if (i > 0) {
        sim.link("n" + (i - 1), "n" + i, delivery, delivery);
      }
    }
    sim.run(ofSeconds(9));
  }

  private Earshot start(String id) {
    Earshot node = sim.start(Earshot.builder("net").id(id));
    List<Message> messages = new ArrayList<>();
    node.messages().onMessage("t", messages::add);
    nodes.put(id, node);
    got.put(id, messages);
    return node;
  }

  private void broadcast(String id, String text) {
    var unused = nodes.get(id).messages().broadcast("t", text.getBytes(UTF_8));
  }

  private List<String> texts(String id) {
    return got.get(id).stream().map(message -> new String(message.payload(), UTF_8)).toList();
  }

  private long count(String id, String meter) {
    return nodes.get(id).diagnostics().counters().get("earshot.rapid." + meter);
  }
}
