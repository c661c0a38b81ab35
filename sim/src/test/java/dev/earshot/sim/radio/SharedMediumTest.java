package dev.earshot.sim.radio;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.sim.time.EventQueue;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** Two senders, with a listener between them, on a channel of 1 Mbit/s and 100 m range. */
class SharedMediumTest {
  private final EventQueue events = new EventQueue();
  private final RadioNetwork network = new RadioNetwork(events, new SplittableRandom(1));
  private final List<Long> arrivals = new ArrayList<>();

  SharedMediumTest() {
    network.setRadio(100, 1);
    network.shareMedium(1_000_000);
    station("middle", 0).open((from, datagram) -> arrivals.add(events.nowNanos()));
  }

  @Test
  void datagramsTakeTheirTimeAndAFullQueueRefuses() {
    SimulatedTransport sender = station("a", 50);
    int accepted = 0;
    while (sender.broadcast(ByteBuffer.allocate(936))) {
      accepted++;
    }
    events.run(SECONDS.toNanos(1), () -> false);

    assertThat(arrivals).hasSize(accepted).hasSize(8);
    assertThat(arrivals.get(7) - arrivals.get(6)).isBetween(8_000_000L, 8_400_000L);
  }

  @Test
  void sendersThatHearEachOtherMostlyTakeTurns() {
    sendTogether(station("a", -40), station("b", 40));
    assertThat(arrivals).hasSizeBetween(370, 399);
  }

  @Test
  void hiddenSendersDestroyEachOthersDatagrams() {
    sendTogether(station("a", -90), station("b", 90));
    assertThat(arrivals).isEmpty();
  }

  @Test
  void aSenderThatIsUnlinkedFromTheListenerDoesNotDisturbIt() {
    network.station("b").linkTo(network.station("middle")).delivery = 0;
    sendTogether(station("a", -90), station("b", 90));
    assertThat(arrivals).hasSize(200);
  }

  private void sendTogether(SimulatedTransport a, SimulatedTransport b) {
    for (int i = 0; i < 200; i++) {
      a.broadcast(ByteBuffer.allocate(500));
      b.broadcast(ByteBuffer.allocate(500));
      events.run(SECONDS.toNanos(1), () -> false);
    }
  }

  private SimulatedTransport station(String id, double x) {
    return Stations.place(network, id, x);
  }
}
