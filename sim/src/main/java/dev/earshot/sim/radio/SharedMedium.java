package dev.earshot.sim.radio;

import dev.earshot.sim.time.EventQueue;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * One channel for all, with carrier sense and random back-off, in the times of 802.11g.
 *
 * <p>A station senses exactly the stations that it could receive. Any overlap destroys both signals
 * at that receiver, and a station hears nothing while it sends. There is no RTS or CTS, and a
 * station that finds the channel busy draws its back-off anew.
 */
final class SharedMedium implements Medium {
  private static final long SIFS_NANOS = 10_000;
  private static final long PREAMBLE_NANOS = 20_000;
  private static final int MIN_WINDOW_SLOTS = 32;
  private static final int MAX_WINDOW_SLOTS = 1_024;
  private static final int MAX_RETRIES = 6;
  private static final int MAC_HEADER_BYTES = 36;
  private static final int ACK_BYTES = 14;
  private static final int MAX_QUEUED_DATAGRAMS = 8;

  private final EventQueue events;
  private final RandomGenerator random;
  private final RadioNetwork network;
  private long unicastRate;
  private long multicastRate;
  private boolean acknowledges;
  private @Nullable AccessPoint accessPoint;

  SharedMedium(EventQueue events, RandomGenerator random, RadioNetwork network) {
    this.events = events;
    this.random = random;
    this.network = network;
  }

  /** Sets the rates in bit/s, and whether unicasts are acknowledged and retried. */
  void configure(long unicastRate, long multicastRate, boolean acknowledges) {
    this.unicastRate = unicastRate;
    this.multicastRate = multicastRate;
    this.acknowledges = acknowledges;
  }

  void useAccessPoint(long dtimNanos) {
    if (accessPoint == null) {
      accessPoint = new AccessPoint(events, this::enqueue);
    }
    accessPoint.dtimNanos = dtimNanos;
  }

  @Override
  public boolean offer(Station from, @Nullable Station to, ByteBuffer datagram) {
    if (from.radio.queue.size() >= MAX_QUEUED_DATAGRAMS) {
      return false;
    }
    enqueue(from, new Packet(from, to, datagram));
    return true;
  }

  private void enqueue(Station from, Packet packet) {
    from.radio.queue.add(packet);
    if (from.radio.queue.size() == 1) {
      backOff(from);
    }
  }

  private void backOff(Station station) {
    Radio radio = station.radio;
    int window = Math.min(MAX_WINDOW_SLOTS, MIN_WINDOW_SLOTS << radio.queue.element().retries);
    long waitNanos = Radio.DIFS_NANOS + Radio.SLOT_NANOS * random.nextInt(window);
    events.after(radio.nanosUntilFree(events.nowNanos()) + waitNanos, () -> attempt(station));
  }

  private void attempt(Station station) {
    if (station.radio.mustDefer(events.nowNanos())) {
      backOff(station);
    } else {
      transmit(station, station.radio.queue.element());
    }
  }

  private void transmit(Station from, Packet packet) {
    Station to =
        accessPoint == null || isAccessPoint(from) ? packet.destination : accessPoint.station;
    int bytes =
        packet.datagram.remaining() + RadioNetwork.IP_AND_UDP_HEADER_BYTES + MAC_HEADER_BYTES;
    long airtimeNanos = airtimeNanos(bytes, to == null ? multicastRate : unicastRate);
    List<Station> inRange = List.copyOf(network.inRangeOf(packet.origin));
    List<Station> reached = reachedBy(from, inRange);
    Object signal = emit(from, reached, airtimeNanos);
    if (to != null && acknowledges) {
      long ackEnd = events.nowNanos() + airtimeNanos + SIFS_NANOS + ackNanos();
      reached.forEach(other -> other.radio.reserveUntil(ackEnd));
      events.after(airtimeNanos, () -> endAcknowledged(from, to, packet, signal));
    } else {
      events.after(airtimeNanos, () -> endUnacknowledged(from, to, packet, signal, inRange));
    }
  }

  private void endUnacknowledged(
      Station from, @Nullable Station to, Packet packet, Object signal, List<Station> inRange) {
    if (to == null || !isAccessPoint(to)) {
      network.propagate(
          packet.origin,
          inRange,
          other -> (to == null || to == other) && other.radio.heardClearly(signal),
          packet.datagram);
    } else if (to.radio.heardClearly(signal)) {
      accept(to, packet);
    }
    sendNext(from);
  }

  /** Behind an access point, a link's loss falls on the second hop, and so counts once. */
  private void endAcknowledged(Station from, Station to, Packet packet, Object signal) {
    if (to.radio.heardClearly(signal)
        && (isAccessPoint(to) || (to.transport != null && network.carries(packet.origin, to)))) {
      accept(to, packet);
      events.after(SIFS_NANOS, () -> acknowledge(to, from, packet));
    } else {
      events.after(SIFS_NANOS + ackNanos(), () -> retry(from, packet));
    }
  }

  private void accept(Station receiver, Packet packet) {
    if (packet.received) {
      return;
    }
    packet.received = true;
    if (accessPoint != null && isAccessPoint(receiver)) {
      accessPoint.relay(packet);
    } else {
      network.deliver(packet.origin, receiver, packet.datagram);
    }
  }

  private void acknowledge(Station receiver, Station sender, Packet packet) {
    Object ack = emit(receiver, reachedBy(receiver, network.inRangeOf(receiver)), ackNanos());
    events.after(
        ackNanos(),
        () -> {
          if (sender.radio.heardClearly(ack)
              && (isAccessPoint(receiver) || network.carries(receiver, packet.origin))) {
            sendNext(sender);
          } else {
            retry(sender, packet);
          }
        });
  }

  private void retry(Station from, Packet packet) {
    if (packet.retries < MAX_RETRIES) {
      packet.retries++;
      backOff(from);
    } else {
      sendNext(from);
    }
  }

  private void sendNext(Station from) {
    from.radio.queue.remove();
    if (!from.radio.queue.isEmpty()) {
      backOff(from);
    }
  }

  /** Puts a signal on the air, and returns it. */
  private Object emit(Station from, List<Station> reached, long airtimeNanos) {
    Object signal = new Object();
    long now = events.nowNanos();
    from.radio.sense(null, now, now + airtimeNanos);
    for (Station other : reached) {
      other.radio.sense(signal, now, now + airtimeNanos);
    }
    return signal;
  }

  /** The access point reaches every station, and every station reaches it. */
  private List<Station> reachedBy(Station from, List<Station> inRange) {
    if (network.isCutOff(from)) {
      return List.of();
    }
    List<Station> reached =
        new ArrayList<>(
            isAccessPoint(from) ? network.stations() : RadioNetwork.reachedBy(from, inRange));
    reached.removeIf(network::isCutOff);
    if (accessPoint != null && !isAccessPoint(from)) {
      reached.add(accessPoint.station);
    }
    return reached;
  }

  private boolean isAccessPoint(Station station) {
    return accessPoint != null && accessPoint.station == station;
  }

  /** An acknowledgement goes at the basic rate, as a multicast does. */
  private long ackNanos() {
    return airtimeNanos(ACK_BYTES, multicastRate);
  }

  private static long airtimeNanos(int bytes, long bitsPerSecond) {
    return PREAMBLE_NANOS + (long) (bytes * (8e9 / bitsPerSecond));
  }
}
