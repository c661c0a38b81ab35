package dev.earshot.core.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReplayWindowTest {
  private static final int SEEN = ReplayWindow.DUPLICATE;

  private final ReplayWindow window = new ReplayWindow();

  @Test
  void tellsGapsLateArrivalsAndRepeatsApart() {
    assertThat(IntStream.of(70, 71, 74, 72, 72, 74, 11, 10).map(window::accept))
        .containsExactly(0, 0, 2, -1, SEEN, SEEN, -1, SEEN);
  }

  @Test
  void countersWrap() {
    assertThat(IntStream.of(-2, -1, 1, 0, -1).map(window::accept))
        .containsExactly(0, 0, 1, -1, SEEN);
  }
}
