package dev.earshot.integration.security;

import static dev.earshot.testkit.Nodes.dropped;
import static dev.earshot.testkit.Nodes.inbox;
import static dev.earshot.testkit.TestNetwork.PATIENCE;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Keys;
import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.Query;
import dev.earshot.sim.Simulation;
import dev.earshot.testkit.Datagrams;
import dev.earshot.testkit.TestNetwork;
import dev.earshot.toolkit.wire.Wire;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Version 1 of the wire format, as docs/internals/wire.md prints it. Every release must read these.
 */
class GoldenPacketsTest {
  private static final long RUN = 0x0123456789abcdefL;
  private static final String PUBLIC = "ep1_A6EHv_POEL4dcN0Y50vAmWfk1jCbpQ1fHdyGZBJVMbg";
  private static final String IDENTITY =
      "es1_AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8DoQe_884Qvh1w3RjnS8CZZ-TWMJulDV8d3IZkElUxuA";

  private final TestNetwork net = new TestNetwork(1);
  private final Simulation sim = net.sim;
  private int counter = 8;

  @ParameterizedTest
  @CsvSource({
    "beacon, none",
    "sealed, ek1_AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8",
    "passphrase, lanterns by the river"
  })
  void aDatagramIsHeard(String name, String key) throws IOException {
    Earshot bob = sim.start(Earshot.builder("festival").id("bob").set("key", key));
    sim.inject("alice", "bob", ByteBuffer.wrap(golden(name)));

    assertThat(bob.diagnostics().links()).hasSize(1);
    assertThat(dropped(bob, "malformed")).isZero();
  }

  @Test
  void aStoredIdentityOpens() {
    assertThat(Keys.publicKeyOf(IDENTITY)).isEqualTo(PUBLIC);
    assertThat(net.start("a@" + PUBLIC, "identity", IDENTITY).diagnostics().warnings()).isEmpty();
  }

  @Test
  void theFramesMeanWhatThePageSays() throws IOException {
    List<ByteBuffer> fromBob = net.record("bob");
    Earshot bob = sim.start(Earshot.builder("festival").id("bob").set("trust.peer.alice", PUBLIC));
    List<String> received = inbox(bob);
    sim.await(bob.whenReady(), PATIENCE);
    sim.inject("alice", "bob", ByteBuffer.wrap(golden("beacon")));
    sim.run(ofMillis(20));
    say(golden("identity"));
    say(echoOf(fromBob));
    for (String name : List.of("presence", "status", "offer", "broadcast", "message")) {
      say(golden(name));
    }

    assertThat(List.of("alice", "carol")).allMatch(bob::isPresent);
    assertThat(bob.statusOf(NodeId.of("alice"))).contains("open");
    assertThat(received).containsExactly("alice: hi", "alice: hi");
    assertThat(cachedMaps(bob)).containsExactly("north");
    say(golden("withdrawal"));
    assertThat(cachedMaps(bob)).isEmpty();
    assertThat(bob.diagnostics().warnings()).isEmpty();
  }

  private List<String> cachedMaps(Earshot node) {
    Query query = Query.of("map").withHops(1).includingAbsent();
    return sim.await(node.lookup(query), PATIENCE).stream().map(Match::value).toList();
  }

  private static byte[] echoOf(List<ByteBuffer> datagrams) {
    for (ByteBuffer datagram : datagrams) {
      for (ByteBuffer in = datagram.duplicate().position(18); in.hasRemaining(); ) {
        int type = Wire.getByte(in);
        ByteBuffer body = Wire.slice(in, Wire.getVarint(in, 1_200));
        if (type == 3 && body.getInt() == (int) RUN) {
          ByteBuffer echo = ByteBuffer.allocate(11).put(new byte[] {5, 9, 0});
          return echo.putInt(datagram.getInt(10)).putInt(body.getInt()).array();
        }
      }
    }
    throw new AssertionError("No challenge came");
  }

  private void say(byte[] frame) {
    sim.inject("alice", "bob", Datagrams.multicast("festival", RUN, counter++, frame));
    sim.run(ofMillis(1));
  }

  private static byte[] golden(String name) throws IOException {
    String page = Files.readString(Path.of("../../docs/internals/wire.md"));
    Matcher hex =
        Pattern.compile("(?m)^" + name + " +([0-9a-f]{40,}(\\R +[0-9a-f]+)*)$").matcher(page);
    assertThat(hex.find()).as(name).isTrue();
    return HexFormat.of().parseHex(hex.group(1).replaceAll("\\s", ""));
  }
}
