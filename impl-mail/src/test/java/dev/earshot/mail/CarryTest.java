package dev.earshot.mail;

import static dev.earshot.mail.MailNetwork.failureOf;
import static dev.earshot.mail.MailNetwork.texts;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.earshot.EarshotException.Reason;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.Posting;
import dev.earshot.testkit.TestNetwork;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How mail finds its reader. */
class CarryTest {
  private final MailNetwork net = new MailNetwork(1);

  @Test
  void aCourierThatIsKilledOnEachWayBringsTheMailAndItsReceipt() {
    net.startAll("alice", "courier", "bob");
    List<Message> got = net.listen("bob");
    Posting posting = net.post("alice", "bob", "hello");

    net.meet("alice", "courier");
    net.restart("courier");
    net.meet("courier", "bob");
    net.meet("courier", "bob");
    net.restart("courier");
    assertThat(posting.stored()).isCompleted();
    assertThat(posting.delivered()).isNotDone();
    net.meet("courier", "alice");

    assertThat(texts(got)).containsExactly("hello");
    assertThat(got.get(0).postingId()).hasValue(posting.id());
    assertThat(got.get(0).hops()).isEqualTo(2);
    assertThat(got.get(0).isRedelivery()).isFalse();
    assertThat(posting.delivered()).isCompleted();
    assertThat(net.node("alice").mail().outbox()).isEmpty();
    assertThat(net.nodes.keySet()).allMatch(id -> net.folder(id).mailFiles().isEmpty());
  }

  @Test
  void mailCrossesARowOfCouriersAndItsReceiptComesBackByAnother() {
    net.startAll("alice", "c1", "c2", "c3", "c4", "bob", "other");
    net.listen("bob");
    Posting posting = net.post("alice", "bob", "hello");

    List<String> way = List.of("alice", "c1", "c2", "c3", "c4", "bob", "other", "alice", "c1");
    IntStream.range(1, way.size()).forEach(i -> net.meet(way.get(i - 1), way.get(i)));

    assertThat(posting.delivered()).isCompleted();
    assertThat(net.folder("c1").mailFiles()).isEmpty();
  }

  @Test
  void copiesAreBoundedAndOneWhoHasMetTheReaderStillGetsOne() {
    net.startAll("alice", "friend", "bob").startAll(TestNetwork.ids(14));
    List<Message> got = net.listen("bob");
    net.meet("friend", "bob");
    net.post("alice", "bob", "hello");

    List.of(TestNetwork.ids(14)).forEach(id -> net.sim.link("alice", id));
    net.run(5);
    List.of(TestNetwork.ids(14)).forEach(id -> net.cut("alice", id));
    assertThat(net.total("mail.copies")).isBetween(8L, 11L);
    net.meet("alice", "friend");
    net.meet("friend", "bob");

    assertThat(got).hasSize(1);
  }

  @Test
  void mailForAPresentReaderCrossesRelaysWithoutMailAtOnceAndInOrder() {
    net.startAll("alice", "bob", "idle").start("relay", "mail", "none");
    List.of("alice", "bob").forEach(id -> net.sim.link(id, "relay"));
    net.sim.link("alice", "idle");
    List<Message> got = net.listen("bob");
    net.run(5);

    List<String> sent = IntStream.range(0, 20).mapToObj(i -> "n" + i).toList();
    sent.forEach(text -> net.post("alice", "bob", text));
    net.run(1);

    assertThat(texts(got)).isEqualTo(sent);
    assertThat(got.get(0).hops()).isEqualTo(2);
    assertThat(net.node("alice").mail().outbox()).isEmpty();
    assertThat(net.folder("idle").mailFiles()).isEmpty();
    assertThat(net.total("dropped{reason=incompatible}")).isZero();
    assertThat(net.nodes.keySet()).allMatch(id -> net.warnings(id).isEmpty());
  }

  @Test
  void theLargestMailCrossesLossyLinksInTheSmallestFrames() {
    net.sim.maxDatagram(200);
    net.startAll("alice", "courier", "bob");
    List<Message> got = net.listen("bob");
    byte[] payload = new byte[65_536];
    new Random(1).nextBytes(payload);
    net.post("alice", "bob", payload, ofDays(30));

    net.sim.link("alice", "courier", 0.75, 0.75);
    net.sim.runUntil(() -> !net.folder("courier").mailFiles().isEmpty(), ofHours(1));
    net.cut("alice", "courier");
    net.sim.link("courier", "bob", 0.75, 0.75);
    net.sim.runUntil(() -> !got.isEmpty(), ofHours(1));

    assertThat(got).singleElement().extracting(Message::payload).isEqualTo(payload);
  }

  @Test
  void aPresentReaderThatIsSilentForAMinuteGetsItsMail() {
    net.set("beacon.interval", "25s");
    net.sim.sharedMedium(1_000);
    net.sim.maxDatagram(200);
    net.chain("alice", "relay", "bob");
    List<Message> near = net.listen("relay");
    List<Message> far = net.listen("bob");
    net.run(600);

    List.of("relay", "bob").forEach(id -> net.sim.outage(id, ofSeconds(60)));
    net.post("alice", "relay", new byte[300], ofDays(1));
    net.post("alice", "bob", new byte[300], ofDays(1));
    net.sim.runUntil(() -> net.node("alice").mail().outbox().isEmpty(), ofHours(1));

    assertThat(near).hasSize(1);
    assertThat(far).hasSize(1);
    assertThat(net.node("alice").mail().outbox()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"relay", "bob"})
  void mailLeavesMostOfTheAirToDirectMessages(String reader) {
    net.sim.sharedMedium(250_000);
    net.chain("alice", "relay", "bob").run(10);
    net.listen(reader);
    net.node(reader).messages().onMessage("t", message -> {});
    double alone = secondsOfSends(reader);

    IntStream.range(0, 8).forEach(i -> net.post("alice", reader, new byte[65_536], ofDays(1)));

    assertThat(secondsOfSends(reader)).isLessThan(1.25 * alone);
    assertThat(net.node("alice").mail().outbox()).isNotEmpty();
  }

  private double secondsOfSends(String to) {
    Instant began = net.sim.now();
    for (int i = 0; i < 60; i++) {
      net.await(net.node("alice").messages().send(NodeId.of(to), "t", new byte[4_096]));
    }
    return Duration.between(began, net.sim.now()).toMillis() / 1e3;
  }

  @Test
  void aFarReaderThatForgetsWaitingMailIsOfferedItAgain() {
    TestNetwork bare = new TestNetwork(1).chain("alice", "relay", "bob").run(5);
    Posting posting =
        bare.node("alice").mail().post(bare.node("bob").id(), "t", new byte[1], ofDays(1));
    bare.run(2).crash("bob");
    bare.start("bob").mail().onMail("t", mail -> {});

    bare.await(posting.delivered());

    assertThat(bare.meter("bob", "mail.delivered")).isOne();
  }

  @Test
  void mailWaitsForAListenerAndOnlyThenGetsItsReceipt() {
    net.chain("alice", "bob");
    Posting posting = net.post("alice", "bob", "hello");
    Posting toSelf = net.post("bob", "bob", "note");
    net.run(60);
    assertThat(posting.delivered()).isNotDone();

    List<Message> got = net.listen("bob");
    net.run(1);

    assertThat(texts(got)).containsExactlyInAnyOrder("hello", "note");
    assertThat(posting.delivered()).isCompleted();
    assertThat(toSelf.delivered()).isCompleted();
  }

  @Test
  void lifetimesEndEverywhereWhateverTheClocksSay() {
    net.startAll("alice", "courier", "bob");
    net.sim.stepClock("courier", ofDays(-400));
    List<Message> got = net.listen("bob");
    Posting brief = net.post("alice", "bob", new byte[1], ofSeconds(30));
    net.post("alice", "bob", "lasting");

    net.meet("alice", "courier");
    net.restart("courier");
    net.run(30).sim.stepClock("bob", ofDays(40));
    net.meet("courier", "bob");

    assertThat(texts(got)).containsExactly("lasting");
    assertThat(failureOf(brief.delivered()).reason()).isEqualTo(Reason.NO_RECEIPT);
    assertThat(brief.stored()).isCompleted();
  }

  @Test
  void heldMailAddsNoDatagramUntilSomeoneComesAndThenFew() {
    assertThat(datagrams(0)).isEqualTo(datagrams(-1));
    List<Long> without = datagrams(0);
    List<Long> with = datagrams(300);

    assertThat(with.get(0)).isCloseTo(without.get(0), within(2L));
    assertThat(with.get(1) - without.get(1)).isBetween(2L, 3L);
  }

  /** Counts those of an idle time, and the unicasts of a meeting. With -1, mail is off. */
  private static List<Long> datagrams(int held) {
    MailNetwork two = new MailNetwork(1, "mail", held < 0 ? "none" : "carry");
    two.chain("a", "b");
    IntStream.range(0, held).forEach(i -> two.post("a", "away", "n" + i));
    long before = two.run(30).sim.datagramsSent();
    long idle = two.run(200).sim.datagramsSent() - before;
    two.cut("a", "b");
    long[] unicasts = {0};
    two.run(20).sim.tap((from, datagram) -> unicasts[0] += datagram.get(1) & 1);
    two.meet("a", "b");
    return List.of(idle, unicasts[0]);
  }

  @Test
  void aCancelledPostingLeavesTheOutboxAndIsNotTakenBack() {
    net.startAll("alice", "courier");
    Posting posting = net.post("alice", "bob", "hello");
    posting.delivered().cancel(true);
    net.meet("alice", "courier");
    assertThat(net.node("alice").mail().outbox()).containsExactly(posting);

    posting.cancel();
    net.meet("alice", "courier");

    assertThat(posting.delivered()).isCancelled();
    assertThat(net.node("alice").mail().outbox()).isEmpty();
    assertThat(net.folder("alice").mailFiles()).isEmpty();
  }

  @Test
  void badCallsNameTheirLimit() {
    net.start("alice");
    net.start("off", "mail", "none");

    assertThatThrownBy(() -> net.post("alice", "bob", new byte[65_537], ofDays(1)))
        .hasMessageContaining("64 KiB");
    assertThatThrownBy(() -> net.post("alice", "bob", new byte[1], ofDays(31)))
        .hasMessageContaining("30 days");
    assertThatThrownBy(() -> net.post("alice", "bob", new byte[1], Duration.ZERO))
        .hasMessageContaining("1 ms");
    assertThatThrownBy(() -> net.post("off", "bob", "hello")).hasMessageContaining("mail=none");
  }
}
