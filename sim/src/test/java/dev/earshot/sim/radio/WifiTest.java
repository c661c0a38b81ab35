package dev.earshot.sim.radio;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.sim.time.EventQueue;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** A sender and a listener, with unicast at 8 Mbit/s, multicast at 1 Mbit/s and 100 m range. */
class WifiTest {
  // A datagram takes 1,000 bytes with its headers, and each signal a preamble of 20 microseconds.
  private static final long UNICAST_NANOS = 1_020_000;
  private static final long MULTICAST_NANOS = 8_020_000;
  private static final long ACK_NANOS = 132_000;

  private final EventQueue events = new EventQueue();
  private final RadioNetwork network = new RadioNetwork(events, new SplittableRandom(1));
  private final List<Long> arrivals = new ArrayList<>();
  private final SimulatedTransport listener = Stations.place(network, "listener", 0);
  private final SimulatedTransport sender = Stations.place(network, "sender", -90);

  WifiTest() {
    network.setRadio(100, 1);
    network.useWifi(8_000_000, 1_000_000);
    listener.open((from, datagram) -> arrivals.add(events.nowNanos()));
  }

  @Test
  void aMulticastGoesOnceAtItsOwnRate() {
    sender.broadcast(datagram());
    runSeconds(1);
    assertThat(arrivals).hasSize(1);
    assertThat(network.busyNanos("listener")).isEqualTo(MULTICAST_NANOS);
  }

  @Test
  void aUnicastIsAcknowledged() {
    unicast(sender);
    runSeconds(1);
    assertThat(arrivals).hasSize(1);
    assertThat(network.busyNanos("sender")).isEqualTo(UNICAST_NANOS + ACK_NANOS);
  }

  @Test
  void aUnicastToAStoppedNodeIsSentSevenTimes() {
    listener.close();
    unicast(sender);
    runSeconds(1);
    assertThat(network.busyNanos("sender")).isEqualTo(7 * UNICAST_NANOS);
  }

  @Test
  void retriesAfterLostAcknowledgementsAreFilteredOut() {
    network.link("sender", "listener", 1, 0);
    unicast(sender);
    runSeconds(1);
    assertThat(arrivals).hasSize(1);
    assertThat(network.busyNanos("listener")).isEqualTo(7 * (UNICAST_NANOS + ACK_NANOS));
  }

  @Test
  void theBackOffDoubles() {
    network.link("sender", "listener", 1, 0);
    for (int i = 0; i < 8; i++) {
      unicast(sender);
    }
    runSeconds(1);
    // Seven attempts take 8.3 ms. Their back-offs add 13.7 ms on average, or 1 ms without doubling.
    assertThat((arrivals.get(7) - arrivals.get(0)) / 7).isBetween(17_000_000L, 27_000_000L);
  }

  @Test
  void retriesHideMostOfALinksLoss() {
    network.link("sender", "listener", 0.5, 0.5);
    for (int i = 0; i < 1_000; i++) {
      unicast(sender);
      runSeconds(1);
    }
    assertThat(arrivals).as("all but 1 in 128").hasSizeBetween(983, 999);
  }

  @Test
  void hiddenSendersGetThroughByBackingOff() {
    SimulatedTransport hidden = Stations.place(network, "hidden", 90);
    for (int i = 0; i < 100; i++) {
      unicast(sender);
      unicast(hidden);
      runSeconds(1);
    }
    assertThat(arrivals).hasSizeBetween(195, 200);
  }

  @Test
  void busyTimeCountsOverlapsOnceAndNothingOfTheFuture() {
    sender.broadcast(datagram());
    Stations.place(network, "hidden", 90).broadcast(datagram());
    events.run(MILLISECONDS.toNanos(4), () -> false);
    assertThat(network.busyNanos("listener")).isBetween(3_600_000L, 4_000_000L);
    runSeconds(1);
    assertThat(network.busyNanos("listener")).isBetween(MULTICAST_NANOS, 8_300_000L);
  }

  @Test
  void anAccessPointHoldsMulticastButNotUnicast() {
    network.useAccessPoint(MILLISECONDS.toNanos(300));
    sender.broadcast(datagram());
    unicast(sender);
    runSeconds(1);

    assertThat(arrivals).hasSize(2);
    assertThat(arrivals.get(0)).isLessThan(6_000_000L);
    assertThat(arrivals.get(1)).isBetween(309_000_000L, 310_000_000L);
    assertThat(network.busyNanos("listener"))
        .isEqualTo(3 * (UNICAST_NANOS + ACK_NANOS) + MULTICAST_NANOS);
  }

  @Test
  void anAccessPointDropsWhatItCannotHold() {
    network.useAccessPoint(SECONDS.toNanos(500));
    for (int i = 0; i < 200; i++) {
      sender.broadcast(datagram());
      runSeconds(1);
    }
    runSeconds(500);
    assertThat(arrivals).hasSize(128);
  }

  @Test
  void anAccessPointDoesNotJoinWhatIsUnlinked() {
    network.useAccessPoint(0);
    network.link("sender", "listener", 0, 0);
    sender.broadcast(datagram());
    unicast(sender);
    runSeconds(1);
    assertThat(arrivals).isEmpty();
  }

  @Test
  void aStationInAnOutageNeitherReachesNorDisturbsOthers() {
    network.cutOff("hidden", SECONDS.toNanos(1));
    Stations.place(network, "hidden", 90).broadcast(datagram());
    sender.broadcast(datagram());
    runSeconds(1);
    assertThat(arrivals).hasSize(1);
    assertThat(network.busyNanos("listener")).isEqualTo(MULTICAST_NANOS);
  }

  private void unicast(SimulatedTransport from) {
    from.unicast(network.station("listener"), datagram());
  }

  private static ByteBuffer datagram() {
    return ByteBuffer.allocate(936);
  }

  private void runSeconds(int seconds) {
    events.run(SECONDS.toNanos(seconds), () -> false);
  }
}
