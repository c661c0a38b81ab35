package dev.earshot.integration.security;

import static dev.earshot.testkit.Nodes.bytes;
import static dev.earshot.testkit.Nodes.dropped;
import static dev.earshot.testkit.Nodes.inbox;
import static dev.earshot.testkit.TestNetwork.PATIENCE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Diagnostics.LinkState;
import dev.earshot.Earshot;
import dev.earshot.Keys;
import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.sim.Simulation;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Origin;
import dev.earshot.testkit.Datagrams;
import dev.earshot.testkit.TestNetwork;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Mallory has a link to Bob, and writes her own datagrams. */
class RogueNeighborTest {
  private static final String SECRET = Keys.newIdentity();
  private static final int PDI = 0x20;
  private static final int RAPID = 0x40;
  private static final int BULLETIN = 12;
  private static final int PDI_RESPONSE = 33;
  private static final int PDI_INVALIDATION = 34;

  private final TestNetwork net = new TestNetwork(1);
  private final Simulation sim = net.sim;
  private Earshot alice;
  private Earshot bob;
  private List<ByteBuffer> fromAlice;
  private List<ByteBuffer> fromBob;
  private long mallorysRun;
  private int counter = 1_000;

  @BeforeEach
  void meet() {
    fromAlice = net.record("alice");
    fromBob = net.record("bob");
    List<ByteBuffer> fromMallory = net.record("mallory");
    sim.link("alice", "bob");
    sim.link("mallory", "bob");
    alice = net.start("alice", "identity", SECRET);
    bob = net.start("bob", "trust.peer.alice", Keys.publicKeyOf(SECRET));
    net.start("mallory");
    net.run(3);
    mallorysRun = fromMallory.get(0).getLong(6);
  }

  @Test
  void aVerifiedOfferIsWithdrawnByItsOriginAlone() {
    Offer offer = Offer.of("map", "here");
    alice.publish(offer);
    sim.await(bob.lookup("map"), PATIENCE);
    long id = Entry.idOf(alicesRun(), offer);

    ByteBuffer unsigned = notice(1).putLong(id).put((byte) 0);
    ByteBuffer asMallory = notice(3).putLong(id).put((byte) 1);
    Wire.putText(asMallory, "mallory");
    ByteBuffer asAlice = notice(5).putLong(id).put((byte) 1);
    Wire.putText(asAlice, "alice");
    say(PDI, unsigned.flip());
    say(PDI, asMallory.put(new byte[64]).flip());
    say(PDI, asAlice.put(new byte[64]).flip());

    assertThat(dropped(bob, "forged")).isEqualTo(3);
    net.run(1);
    sim.link("alice", "bob", 0, 0);
    assertThat(sim.await(bob.lookup(Query.of("map").withHops(1)), PATIENCE)).hasSize(1);
  }

  @Test
  void aSignedBroadcastIsNotDeliveredAgainUnderAnotherNumber() {
    List<String> received = inbox(bob);
    sim.await(alice.messages().broadcast("t", bytes("pay once")), PATIENCE);
    net.run(1);
    ByteBuffer datagram =
        fromAlice.stream()
            .filter(d -> ISO_8859_1.decode(d.duplicate()).toString().contains("pay once"))
            .findFirst()
            .orElseThrow()
            .duplicate()
            .position(19);
    ByteBuffer frame = Wire.slice(datagram, Wire.getVarint(datagram, 1_200));

    say(RAPID, Datagrams.changed(frame, 1, 0xff));
    net.run(1);

    assertThat(received).containsExactly("alice: pay once");
    assertThat(dropped(bob, "duplicate")).isEqualTo(1);
  }

  @Test
  void aFloodOfSignaturesWaitsWhileOthersGoFirst() {
    List<String> received = inbox(bob);
    for (int i = 0; i < 1_500; i++) {
      ByteBuffer response =
          new MessageWriter(PDI_RESPONSE)
              .int64(i)
              .varint(1)
              .varint(0)
              .entry(Entry.of(alicesRun(), Offer.of("map", "" + i), 0, true), 0)
              .toBuffer();
      byte[] noSignature = new byte[64];
      noSignature[63] = -1;
      ByteBuffer signed = ByteBuffer.allocate(200).put(response).put(noSignature).flip();
      say(PDI, signed.put(11, (byte) (signed.get(11) | 4)));
    }
    assertThat(dropped(bob, "forged")).isBetween(90L, 110L);
    assertThat(dropped(bob, "throttled")).isPositive();

    sim.await(alice.messages().send(bob.id(), "t", bytes("through")), ofMillis(100));

    assertThat(received).containsExactly("alice: through");
    assertThat(dropped(bob, "forged")).isLessThan(300);
    net.run(2);
    assertThat(dropped(bob, "forged") + dropped(bob, "throttled")).isEqualTo(1_500);
  }

  @Test
  void aRunWithAlicesTokenDoesNotDisplaceHerBulletin() {
    AtomicReference<List<Match>> watched = new AtomicReference<>();
    bob.watch(Query.of("map"), watched::set);
    net.run(1);
    alice.publish(Offer.of("map", "here"));
    net.run(2);
    NodeId other = NodeId.of("other");
    long run =
        Hashes.mix(alice.id().fingerprint()) + alicesRun().run() - Hashes.mix(other.fingerprint());
    Origin twin = new Origin(other, run);
    assertThat(twin.token()).isEqualTo(alicesRun().token());

    say(
        PDI,
        new MessageWriter(BULLETIN)
            .varint(1 << 30)
            .age(0)
            .varint(0)
            .origin(twin)
            .varint(0)
            .varint(0)
            .toBuffer());
    net.run(2);

    assertThat(dropped(bob, "malformed")).isZero();
    assertThat(watched.get()).hasSize(1);
  }

  @Test
  void oneAddressCannotFillTheTableOfNeighbors() {
    for (long run = 1; run <= 5_000; run++) {
      sim.inject("mallory", "bob", Datagrams.multicast("net", run, 0, new byte[] {1, 2, 0, -6}));
    }
    sim.link("bob", "carol");
    net.start("carol");

    assertThat(sim.runUntil(() -> bob.isPresent("carol"), ofSeconds(1))).isTrue();
    assertThat(bob.diagnostics().links()).hasSizeLessThan(560);
    assertThat(bob.diagnostics().links()).filteredOn(LinkState::isTwoWay).hasSize(3);
    assertThat(dropped(bob, "neighbors")).isGreaterThan(4_400);
  }

  @Test
  void challengesAreAnsweredAtTheRateOfAnHonestNeighbor() {
    int bobsRun = (int) fromBob.get(0).getLong(6);
    int before = fromBob.size();
    for (int millis = 0; millis < 2_000; millis++) {
      say(0x03, ByteBuffer.allocate(8).putInt(bobsRun).putInt(millis).flip());
      sim.run(ofMillis(1));
    }
    assertThat(fromBob.size() - before).isBetween(10, 160);
  }

  private Origin alicesRun() {
    return new Origin(NodeId.of("alice"), fromAlice.get(0).getLong(6));
  }

  private static ByteBuffer notice(int flood) {
    return ByteBuffer.allocate(200).put((byte) PDI_INVALIDATION).putInt(flood).putShort((short) 0);
  }

  private void say(int type, ByteBuffer body) {
    ByteBuffer frame = ByteBuffer.allocate(1 + Wire.varintSize(body.limit()) + body.limit());
    Wire.putVarint(frame.put((byte) type), body.limit());
    byte[] frames = frame.put(body).array();
    sim.inject("mallory", "bob", Datagrams.multicast("net", mallorysRun, counter++, frames));
  }
}
