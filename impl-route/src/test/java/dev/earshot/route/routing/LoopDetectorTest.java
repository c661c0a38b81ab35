package dev.earshot.route.routing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LoopDetectorTest {
  private final LoopDetector loops = new LoopDetector(() -> 0, 1);

  @Test
  void aPacketInACircleOfThreeIsStoppedWithinTwentyHops() {
    assertThat(
            IntStream.iterate(2, hops -> hops + 3)
                .filter(hops -> hops > 255 || loops.isLooping(1, 2, hops))
                .findFirst())
        .hasValue(17);
  }

  @Test
  void longRoutesOfDifferentPairsPass() {
    for (int packet = 0; packet < 100; packet++) {
      assertThat(loops.isLooping(1, 2, 10 + packet % 5)).isFalse();
      assertThat(loops.isLooping(3, 2, 200)).isFalse();
    }
  }
}
