package dev.earshot.core.link;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class DatagramReplayFloorTest {
  @Test
  void aDatagramIsRefusedLongBeforeItsCounterComesRoundAgain() {
    long first = Long.MAX_VALUE - 5;
    DatagramReplayFloor freshness = new DatagramReplayFloor();
    assertThat(freshness.accept(first)).isTrue();
    freshness.refuseEarlier();

    assertThat(freshness.accept(first - 1)).isFalse();
    assertThat(freshness.accept(first + 10)).isTrue();
    assertThat(freshness.accept(first + 1)).isTrue();
    assertThat(freshness.accept(first + Integer.MAX_VALUE)).isTrue();
    assertThat(freshness.accept(first + 10)).isFalse();
  }
}
