package dev.earshot.core.security;

import static dev.earshot.testkit.Nodes.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Keys;
import dev.earshot.sim.Simulation;
import dev.earshot.spi.Transport;
import dev.earshot.testkit.Datagrams;
import dev.earshot.testkit.TestNetwork;
import java.nio.ByteBuffer;
import java.util.Map;
import org.junit.jupiter.api.Test;

class IgnoredSendersTest {
  private final TestNetwork net = new TestNetwork(1);
  private final Simulation sim = net.sim;

  @Test
  void eachSenderIsListedWithItsCause() {
    Earshot keyed = net.start("keyed", "key", Keys.newNetworkKey());
    Earshot open = net.start("open");
    net.start("other key", "key", Keys.newNetworkKey());
    sim.start(Earshot.builder("Net").id("other name"));
    sim.link("keyed", "open", 1, 1);
    sim.link("keyed", "other key", 1, 1);
    sim.link("open", "other name", 1, 1);
    net.run(3);

    assertThat(keyed.diagnostics().ignoredSenders())
        .isEqualTo(Map.of("open", "key-absent", "other key", "key-wrong"));
    assertThat(open.diagnostics().ignoredSenders())
        .isEqualTo(Map.of("keyed", "key-needed", "other name", "network"));
  }

  @Test
  void junkIsNotListedAndOnlyTheLatestSendersAre() {
    Wire wire = new Wire();
    try (Earshot node = net.builder("a").transport(wire).start()) {
      ByteBuffer sound = Datagrams.multicast("net", 7, 1, new byte[0]);
      for (int i = 0; i < 100; i++) {
        wire.receiver.receive(
            "newer " + i, Datagrams.tagged("net", Datagrams.changed(sound, 1, 0x30)));
        wire.receiver.receive("junk " + i, ByteBuffer.wrap(bytes("M-SEARCH * HTTP/1.1 and more")));
        wire.receiver.receive("short " + i, ByteBuffer.wrap(bytes("?")));
      }

      assertThat(node.diagnostics().ignoredSenders())
          .hasSize(32)
          .containsKeys("newer 68", "newer 99")
          .allSatisfy((sender, cause) -> assertThat(cause).isEqualTo("version"));
    }
  }

  private static final class Wire implements Transport {
    Receiver receiver;

    @Override
    public void open(Receiver receiver) {
      this.receiver = receiver;
    }

    @Override
    public boolean broadcast(ByteBuffer datagram) {
      return true;
    }

    @Override
    public void close() {}
  }
}
