package dev.earshot.phase;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.testkit.TestNetwork;
import org.junit.jupiter.api.Test;

class SameNeighborsTest {
  /** The room turns into a chain, and its middle crashes before its next header can say so. */
  @Test
  void aRoomThatHasJustSplitIsNoLongerTakenForOne() {
    for (int seed = 0; seed < 4; seed++) {
      for (int tenths = 30; tenths <= 80; tenths += 4) {
        TestNetwork net = new TestNetwork(seed).chain("a", "b", "c");
        net.sim.link("a", "c");
        net.run(10).cut("a", "c");
        net.run(tenths / 10.0).crash("b");
        net.run(30);
        assertThat(net.node("a").isPresent("c")).as("seed %d, %d", seed, tenths).isFalse();
        assertThat(net.node("c").isPresent("a")).as("seed %d, %d", seed, tenths).isFalse();
      }
    }
  }
}
