package dev.earshot.core.io;

import static dev.earshot.testkit.Datagrams.changed;
import static dev.earshot.testkit.Datagrams.tagged;
import static dev.earshot.testkit.Nodes.dropped;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.sim.Simulation;
import dev.earshot.testkit.TestNetwork;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** What a node makes of datagrams that are damaged or not meant for it. */
class BadDatagramsTest {
  private final TestNetwork net = new TestNetwork(1);
  private final Simulation sim = net.sim;

  @Test
  void badDatagramsAreCountedByReasonAndChangeNothing() {
    List<ByteBuffer> recorded = net.record("b");
    Earshot a = net.start("a");
    net.start("b");
    sim.run(ofSeconds(1));
    ByteBuffer sound = recorded.get(0);

    sim.inject("x", "a", ByteBuffer.allocate(0));
    for (int length = 1; length < sound.remaining(); length++) {
      sim.inject("x", "a", sound.slice(0, length));
    }
    assertThat(dropped(a, "empty")).isEqualTo(1);
    assertThat(dropped(a, "truncated")).as("cuts also past the header").isGreaterThan(18);
    assertThat(dropped(a, "truncated") + dropped(a, "foreign")).isEqualTo(sound.remaining() - 1);

    long foreign = dropped(a, "foreign");
    sim.inject("x", "a", changed(sound, 0, 0xff));
    sim.inject("x", "a", changed(sound, 9, 0x01));
    sim.inject("x", "a", ByteBuffer.allocate(1_201));
    sim.inject("x", "a", changed(sound, 1, 0x30));
    sim.inject("x", "a", tagged("net", changed(sound, 1, 0x30)));
    sim.inject("x", "a", tagged("net", changed(sound, 1, 0x30)));
    assertThat(dropped(a, "foreign")).isEqualTo(foreign + 3);
    assertThat(dropped(a, "oversized")).isEqualTo(1);
    assertThat(dropped(a, "version")).isEqualTo(2);
    assertThat(a.diagnostics().warnings()).singleElement().asString().contains("version");

    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < 5_000; i++) {
      sim.inject("x", "a", changed(sound, random.nextInt(sound.limit()), random.nextInt(1, 256)));
    }
    sim.run(ofSeconds(1));
    assertThat(a.diagnostics().links()).isEmpty();
  }

  @Test
  void twoNetworksOnOneLinkDoNotMeet() {
    sim.link("a", "b");
    Earshot a = net.start("a");
    sim.start(Earshot.builder("Net").id("b"));
    sim.run(ofSeconds(10));
    assertThat(a.diagnostics().links()).isEmpty();
    assertThat(dropped(a, "foreign")).isPositive();
  }
}
