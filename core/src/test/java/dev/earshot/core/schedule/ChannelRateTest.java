package dev.earshot.core.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.testkit.TestNetwork;
import java.nio.ByteBuffer;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChannelRateTest {
  private final TestNetwork net = new TestNetwork(1);

  @ParameterizedTest
  @ValueSource(longs = {19_200, 250_000, 1_000_000})
  void nodesFindTheRateWhileTheyMeet(long bitsPerSecond) {
    net.sim.sharedMedium(bitsPerSecond);
    net.chain("a", "b", "c").run(20);
    assertThat(net.meter("b", "channel.rate")).isBetween(bitsPerSecond / 2, 2 * bitsPerSecond);
    assertThat(net.meter("b", "channel.budget")).isBetween(bitsPerSecond / 20, bitsPerSecond / 3);
  }

  @Test
  void lossIsNotTakenForALimit() {
    net.chain(0.75, "a", "b", "c").run(60);
    assertThat(net.total("channel.rate")).isZero();
  }

  @Test
  void aGivenRateIsNotMeasuredAnew() {
    net.set("link.rate", "64000");
    net.chain("a", "b").run(10);
    assertThat(net.meter("a", "channel.rate")).isEqualTo(64_000);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "fast", "99", "-5", "1e6", "99999999999999999999"})
  void aBadRateIsRefused(String rate) {
    assertThatThrownBy(() -> net.start("a", "link.rate", rate))
        .hasMessageContainingAll("link.rate", "bit/s");
  }

  @Test
  void oneSlowSampleCannotSlowANodeMuch() {
    RateEstimate rate = new RateEstimate(RateEstimate.UNLIMITED);
    rate.add(1_000, 0, 100);
    assertThat(rate.bytesPerSecond()).isEqualTo(RateEstimate.INITIAL);
    rate.add(1_000, 1, 100);
    assertThat(rate.bytesPerSecond()).isEqualTo(1_000);
  }

  @Test
  void aSlowRateRecoversStepByStep() {
    RateEstimate rate = new RateEstimate(RateEstimate.INITIAL);
    for (int now = 0; now < 8; now++) {
      rate.add(now < 5 ? 1_000 : RateEstimate.UNLIMITED, now, 100);
    }
    assertThat(rate.bytesPerSecond()).isEqualTo(1_500);
  }

  @Test
  void aStrangersSlowPairsDoNotSlowANode() {
    net.sim.link("stranger", "a", 1, 0);
    net.chain("a", "b").run(10);
    List<ByteBuffer> recorded = net.record("recorded");
    net.start("recorded");
    net.run(1);
    assertThat(recorded).hasSizeGreaterThan(4);
    for (ByteBuffer datagram : List.copyOf(recorded)) {
      net.sim.inject("stranger", "a", datagram);
      net.run(0.3);
    }
    assertThat(net.meter("a", "channel.rate")).isZero();
  }
}
