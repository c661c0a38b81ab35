package dev.earshot.sim.radio;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.sim.time.EventQueue;
import dev.earshot.toolkit.radio.LoRa;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Two senders, with a listener between them, whose datagrams take 1,747 ms each. */
class LoRaMediumTest {
  @ParameterizedTest
  @CsvSource({
    "40, false, 1750, b middle a middle",
    "40, false, 1740, ''",
    "40, true, 1740, b middle a middle",
    "90, true, 1740, ''"
  })
  void signalsThatOverlapAreLostAndASenderHearsNothing(
      double metres, boolean sensesCarrier, long laterMillis, String expected) {
    EventQueue events = new EventQueue();
    RadioNetwork network = new RadioNetwork(events, new SplittableRandom(1));
    network.setRadio(100, 1);
    network.useLoRa(LoRa.named("LongFast"), sensesCarrier);
    List<String> hearers = new ArrayList<>();
    SimulatedTransport a = Stations.place(network, "a", -metres);
    SimulatedTransport b = Stations.place(network, "b", metres);
    a.open((from, datagram) -> hearers.add("a"));
    b.open((from, datagram) -> hearers.add("b"));
    Stations.place(network, "middle", 0).open((from, datagram) -> hearers.add("middle"));

    a.broadcast(ByteBuffer.allocate(200));
    events.after(MILLISECONDS.toNanos(laterMillis), () -> b.broadcast(ByteBuffer.allocate(200)));
    events.run(SECONDS.toNanos(10), () -> false);

    assertThat(hearers)
        .containsExactlyInAnyOrder(expected.isEmpty() ? new String[0] : expected.split(" "));
  }
}
