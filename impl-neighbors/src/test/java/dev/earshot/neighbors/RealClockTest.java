package dev.earshot.neighbors;

import static dev.earshot.Neighbors.Basis.OBSERVED;
import static dev.earshot.neighbors.MobileNetwork.answer;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.spi.Transport;
import java.nio.ByteBuffer;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class RealClockTest {
  private static final class Silence implements Transport {
    @Override
    public void open(Receiver receiver) {}

    @Override
    public boolean broadcast(ByteBuffer datagram) {
      return true;
    }

    @Override
    public void close() {}
  }

  @Test
  void theAppsNowIsObservedFromTheStart() {
    try (Earshot node = Earshot.builder("net").id("a").transport(new Silence()).start()) {
      for (int i = 0; i < 1_000; i++) {
        assertThat(node.neighborsAt(Instant.now())).isEqualTo(answer(OBSERVED));
      }
    }
  }
}
