package dev.earshot.sim.radio;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.sim.time.EventQueue;
import dev.earshot.toolkit.radio.LoRa;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * One LoRa channel. A radio has no addresses, so all in range get every datagram. It hears nothing
 * while it sends, and any overlap destroys both signals at that receiver: the stronger one is not
 * captured.
 */
final class LoRaMedium implements Medium {
  private static final int MAX_QUEUED_DATAGRAMS = 8;
  private static final long TURNAROUND_NANOS = MILLISECONDS.toNanos(1);

  final LoRa modulation;
  private final boolean sensesCarrier;
  private final EventQueue events;
  private final RandomGenerator random;
  private final RadioNetwork network;

  LoRaMedium(
      LoRa modulation,
      boolean sensesCarrier,
      EventQueue events,
      RandomGenerator random,
      RadioNetwork network) {
    this.modulation = modulation;
    this.sensesCarrier = sensesCarrier;
    this.events = events;
    this.random = random;
    this.network = network;
  }

  @Override
  public boolean offer(Station from, @Nullable Station to, ByteBuffer datagram) {
    if (from.radio.queue.size() >= MAX_QUEUED_DATAGRAMS) {
      return false;
    }
    from.radio.queue.add(new Packet(from, null, datagram));
    if (from.radio.queue.size() == 1) {
      events.after(TURNAROUND_NANOS, () -> attempt(from));
    }
    return true;
  }

  private void attempt(Station from) {
    long busyNanos = sensesCarrier ? from.radio.nanosUntilFree(events.nowNanos()) : 0;
    if (busyNanos > 0) {
      events.after(busyNanos + random.nextLong(modulation.airtimeNanos(0)), () -> attempt(from));
    } else {
      transmit(from, from.radio.queue.element().datagram);
    }
  }

  private void transmit(Station from, ByteBuffer datagram) {
    long now = events.nowNanos();
    long end = now + modulation.airtimeNanos(datagram.remaining());
    List<Station> inRange = List.copyOf(network.inRangeOf(from));
    List<Station> reached = new ArrayList<>(RadioNetwork.reachedBy(from, inRange));
    reached.removeIf(other -> network.isCutOff(from) || network.isCutOff(other));
    Object signal = new Object();
    from.airtime.add(now, end);
    from.radio.sense(null, now, end);
    reached.forEach(other -> other.radio.sense(signal, now, end));
    events.after(
        end - now,
        () -> {
          network.propagate(from, inRange, other -> other.radio.heardClearly(signal), datagram);
          from.radio.queue.remove();
          if (!from.radio.queue.isEmpty()) {
            events.after(TURNAROUND_NANOS, () -> attempt(from));
          }
        });
  }
}
