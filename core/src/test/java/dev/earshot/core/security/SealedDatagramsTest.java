package dev.earshot.core.security;

import static dev.earshot.testkit.Datagrams.changed;
import static dev.earshot.testkit.Datagrams.tagged;
import static dev.earshot.testkit.Nodes.linked;
import static dev.earshot.testkit.TestNetwork.PATIENCE;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Keys;
import dev.earshot.sim.Simulation;
import dev.earshot.testkit.TestNetwork;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a network key does to a datagram, and which keys let two nodes link. */
class SealedDatagramsTest {
  private static final String KEY = Keys.newNetworkKey();
  private static final String OTHER = Keys.newNetworkKey();

  private final TestNetwork net = new TestNetwork(1);
  private final Simulation sim = net.sim;

  @Test
  void noBitOfADatagramCanBeChanged() {
    List<ByteBuffer> recorded = net.record("b");
    Earshot a = net.start("a", "key", KEY);
    net.start("b", "key", KEY);
    net.run(1);
    ByteBuffer sound = recorded.get(0);
    for (int bit = 0; bit < 8 * sound.limit(); bit++) {
      if (bit / 8 < 2 || bit / 8 >= 6) {
        sim.inject("b", "a", tagged("net", changed(sound, bit / 8, 1 << bit % 8)));
      }
    }
    assertThat(a.diagnostics().links()).isEmpty();
    sim.inject("b", "a", sound);
    assertThat(a.diagnostics().links()).hasSize(1);
  }

  @Test
  void aKeyAdds24BytesToADatagram() {
    List<ByteBuffer> sealed = net.record("a");
    List<ByteBuffer> plain = net.record("b");
    net.start("a", "key", KEY);
    net.start("b");
    net.run(1);
    assertThat(sealed.get(0).remaining() - plain.get(0).remaining()).isEqualTo(24);
  }

  @Test
  void nodesHalfwayThroughARotationMeet() {
    sim.link("a", "b");
    Earshot a = net.start("a", "key", KEY, "key.accept", OTHER);
    net.start("b", "key", OTHER, "key.accept", KEY);
    assertThat(sim.runUntil(() -> linked(a).contains("b"), PATIENCE)).isTrue();
  }

  @Test
  void aPassphraseIsTheSameInEitherUnicodeForm() {
    sim.link("a", "b");
    Earshot a = net.start("a", "key", "caf\u00e9 by the old harbour");
    net.start("b", "key", "cafe\u0301 by the old harbour");
    assertThat(sim.runUntil(() -> linked(a).contains("b"), PATIENCE)).isTrue();
  }

  @Test
  void noTwoDatagramsShareARunAndASerial() {
    List<String> nonces = new ArrayList<>();
    for (int seed = 0; seed < 20; seed++) {
      Simulation other = Simulation.seeded(seed);
      other.tap((id, d) -> nonces.add(d.getLong(6) + " " + d.getLong(18 + 4 * (d.get(1) & 1))));
      other.link("a", "b");
      other.start(net.builder("a", "key", KEY));
      other.start(net.builder("b", "key", KEY));
      other.run(ofSeconds(3));
    }
    assertThat(nonces).hasSizeGreaterThan(200).doesNotHaveDuplicates();
  }
}
