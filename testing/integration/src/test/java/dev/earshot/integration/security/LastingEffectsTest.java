package dev.earshot.integration.security;

import static dev.earshot.testkit.Nodes.bytes;
import static dev.earshot.testkit.Nodes.dropped;
import static dev.earshot.testkit.Nodes.inbox;
import static dev.earshot.testkit.Nodes.linked;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Keys;
import dev.earshot.NodeId;
import dev.earshot.Waypoint;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Origin;
import dev.earshot.testkit.Datagrams;
import dev.earshot.testkit.TestNetwork;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What Mallory tells Bob once does not harm him for good, and does not mute Alice. */
class LastingEffectsTest {
  private static final String SECRET = Keys.newIdentity();
  private static final int INTRODUCTION = 0x02;
  private static final int CHALLENGE = 0x03;
  private static final int ECHO = 0x05;
  private static final int RAPID = 0x40;
  private static final int ROUTE = 0x50;
  private static final int TRAJECTORY = 0x60;

  private final TestNetwork net = new TestNetwork(1, "neighbors", "trajectory");
  private Earshot alice;
  private Earshot bob;
  private List<ByteBuffer> fromBob;
  private long alicesRun;
  private long mallorysRun;
  private int counter = 1_000;

  @BeforeEach
  void meet() {
    List<ByteBuffer> fromAlice = net.record("alice");
    List<ByteBuffer> fromMallory = net.record("mallory");
    fromBob = net.record("bob");
    net.sim.link("alice", "bob");
    net.sim.link("mallory", "bob");
    alice = net.start("alice", "identity", SECRET);
    bob = net.start("bob", "trust.peer.alice", Keys.publicKeyOf(SECRET));
    net.start("mallory");
    net.run(3);
    alicesRun = fromAlice.get(0).getLong(6);
    mallorysRun = fromMallory.get(0).getLong(6);
  }

  @ParameterizedTest
  @CsvSource({"0, 1000000000000", "3, 1000000000000", "3, 40"})
  void aBroadcastFragmentFarAheadDoesNotMuteItsStream(int sentBefore, long number) {
    List<String> received = inbox(bob);
    IntStream.range(0, sentBefore).forEach(i -> broadcast("before " + i));
    long stream = new Origin(alice.id(), alicesRun).token();
    FrameWriter fragment = new FrameWriter(0).int64(stream).varint(number).int8(0).varint(0);
    say(RAPID, fragment.varint(1).text("alice").text("t").int8(0));
    assertThat(dropped(bob, "forged")).isOne();
    net.run(200);
    received.clear();

    net.sim.link("alice", "bob", 0, 1);
    broadcast("repaired");
    net.sim.link("alice", "bob");
    net.run(200);
    broadcast("heard");

    assertThat(received).containsExactly("alice: repaired", "alice: heard");
  }

  @Test
  void aReplyInAStreamOfMessagesDoesNotSwallowThem() {
    List<String> received = inbox(bob);
    net.await(alice.messages().send(bob.id(), "t", bytes("one")));

    replyAsAlice(Hashes.of(alicesRun, Hashes.of("t")));

    net.await(alice.messages().send(bob.id(), "t", bytes("two")));
    assertThat(received).containsExactly("alice: one", "alice: two");
  }

  @Test
  void aReplyFarAheadDoesNotSwallowLaterAnswers() {
    alice.messages().onRequest("t", request -> completedFuture(request.payload()));

    replyAsAlice(Hashes.of(alicesRun + 2, Hashes.of("")));

    assertThat(net.await(bob.messages().request(alice.id(), "t", bytes("x"), ofSeconds(10))))
        .isEqualTo(bytes("x"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPlanWithTheHighestVersionDoesNotEndItsMakersPlans(boolean isAccepted) {
    long version =
        isAccepted ? (1L << 61) + net.sim.wallClock("bob").toEpochMilli() : (1L << 62) - 1;
    byte[] plan = new FrameWriter().text("alice").varint(version).toArray();
    long hash = plan.length;
    for (byte next : plan) {
      hash = Hashes.mix(hash + next);
    }
    say(TRAJECTORY, new FrameWriter(0).int64(hash).varint(0).varint(1).bytes(plan));
    assertThat(dropped(bob, "malformed")).isEqualTo(isAccepted ? 0 : 1);
    net.run(15);

    for (Earshot node : List.of(alice, bob)) {
      node.mobility()
          .planRoute(
              List.of(
                  Waypoint.of(net.sim.now(), 46.52, 6.58),
                  Waypoint.of(net.sim.now().plusSeconds(600), 46.52, 6.58)));
    }
    net.run(5);

    assertThat(bob.neighborsAt(net.sim.now().plusSeconds(100)).nodes()).contains(alice.id());
  }

  @Test
  void neighborsThatDoNotFitLeaveRoomForOtherWarnings() {
    for (int run = 1; run <= 10; run++) {
      FrameWriter introduction = new FrameWriter().int8(0).text("odd" + run).int8(16);
      for (int i = 0; i < 16; i++) {
        introduction.int8(0x20).int16(16 * run + i);
      }
      link(run, introduction);
    }
    assertThat(linked(bob)).hasSize(12);

    FrameWriter fragment = new FrameWriter(0).int64(7).varint(0).int8(0).varint(0);
    say(RAPID, fragment.varint(1).text("alice").text("t").int8(0));

    assertThat(bob.diagnostics().warnings())
        .satisfiesExactly(
            first -> assertThat(first).contains("incompatible"),
            second -> assertThat(second).contains("forged"));
  }

  /** A lossy link is probed for longer than the pause between two looks at the silent ones. */
  @ParameterizedTest
  @ValueSource(ints = {0, 8})
  void twoSilentRunsWithTheSameShortRunBothLoseTheirLinks(int missedPerBeacon) {
    long[] runs = {1L << 32 | 7, 2L << 32 | 7};
    for (long run : runs) {
      link(run, new FrameWriter().int8(0).text("twin" + run).int8(0));
    }
    for (int i = 0; i < 20; i++) {
      counter += missedPerBeacon;
      for (long run : runs) {
        inject(run, counter, 0x01, new FrameWriter().int8(0).int8(20));
      }
      counter++;
    }
    assertThat(linked(bob)).hasSize(4);

    net.run(30);

    assertThat(linked(bob)).containsExactlyInAnyOrder("alice", "mallory");
  }

  private void broadcast(String text) {
    net.await(alice.messages().broadcast("t", bytes(text)));
    net.run(0.01);
  }

  /** Sends Bob an answer to no request, with a huge number, in that stream of Alice's. */
  private void replyAsAlice(long stream) {
    long before = net.meter("bob", "datagrams.sent");
    FrameWriter hop = new FrameWriter(0).int32(1).int8(0).int32(0);
    hop.int8(5).int64(bob.id().fingerprint()).int64(NodeId.of("alice").fingerprint()).int8(0);
    hop.int64(stream).varint(1L << 40).varint(0).varint(0).varint(1);
    say(ROUTE, hop.varint(2).text("alice").int64(0));
    assertThat(dropped(bob, "malformed")).isZero();
    assertThat(net.meter("bob", "datagrams.sent")).isGreaterThan(before);
    net.run(10);
  }

  /** Gives Bob a link to a run that Mallory makes up. */
  private void link(long run, FrameWriter introduction) {
    fromBob.clear();
    inject(run, counter++, INTRODUCTION, introduction);
    net.run(0.06);
    for (ByteBuffer datagram : List.copyOf(fromBob)) {
      ByteBuffer frames = datagram.duplicate().position(18 + 4 * (datagram.get(1) & 1));
      while (frames.hasRemaining()) {
        int type = frames.get();
        ByteBuffer body = Wire.slice(frames, Wire.getVarint(frames, 1_200));
        if (type == CHALLENGE && body.getInt() == (int) run) {
          int bobsRun = (int) datagram.getLong(6);
          inject(run, counter++, ECHO, new FrameWriter(0).int32(bobsRun).int32(body.getInt()));
        }
      }
    }
  }

  /** Mallory's own node is ended first, since its counter is now behind. */
  private void say(int type, FrameWriter body) {
    net.crash("mallory");
    inject(mallorysRun, counter++, type, body);
  }

  private void inject(long run, int number, int type, FrameWriter body) {
    byte[] frame = new FrameWriter(type).varint(body.size()).bytes(body.toArray()).toArray();
    net.sim.inject("mallory", "bob", Datagrams.multicast("net", run, number, frame));
    net.run(0.01);
  }
}
