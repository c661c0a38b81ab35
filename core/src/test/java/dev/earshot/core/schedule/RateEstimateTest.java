package dev.earshot.core.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RateEstimateTest {
  private final RateEstimate estimate = new RateEstimate(RateEstimate.INITIAL);

  private void add(double... samples) {
    for (double sample : samples) {
      estimate.add(sample, 0, Long.MAX_VALUE);
    }
  }

  @Test
  void oneUndisturbedPairShowsThatABusyHostIsNotASlowChannel() {
    add(20_000, RateEstimate.UNLIMITED, 30_000, 15_000, 25_000, 20_000);
    assertThat(estimate.bytesPerSecond()).isLessThan(50_000);

    estimate.trustFastest();
    assertThat(estimate.isUnlimited()).isTrue();
  }

  @Test
  void aChannelThatHasBecomeSlowIsFoundThoughNothingIsLost() {
    add(RateEstimate.UNLIMITED);
    for (int i = 0; i < 8; i++) {
      add(2_400);
      estimate.trustFastest();
    }
    assertThat(estimate.bytesPerSecond()).isEqualTo(2_400);
  }
}
