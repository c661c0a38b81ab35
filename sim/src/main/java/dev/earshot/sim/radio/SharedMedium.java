package dev.earshot.sim.radio;

import dev.earshot.sim.time.EventQueue;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * One channel for all, with carrier sense and random backoff in the manner of 802.11g broadcast.
 *
 * <p>A station senses exactly the stations that it could receive. Any overlap destroys both
 * datagrams at that receiver, and a station hears nothing while it sends. Unlike in 802.11,
 * unicasts have no acknowledgements, retries or reservations.
 */
final class SharedMedium {
  private static final long SLOT_NANOS = 9_000;
  private static final long DIFS_NANOS = 28_000;
  private static final long PREAMBLE_NANOS = 20_000;
  private static final int BACKOFF_SLOTS = 32;
  private static final int MAC_HEADER_BYTES = 36;
  private static final int MAX_QUEUED_DATAGRAMS = 8;

  private record Signal(@Nullable Station to, ByteBuffer datagram) {}

  /** One station's view of the channel. */
  static final class Radio {
    private final Queue<Signal> queue = new ArrayDeque<>(2);
    private long busySinceNanos;
    private long busyUntilNanos = -1;

    /** The signal that it is receiving, or null if another has collided with it. */
    private @Nullable Signal receiving;

    private void sense(@Nullable Signal signal, long now, long end) {
      boolean idle = busyUntilNanos < now;
      receiving = idle ? signal : null;
      busySinceNanos = idle ? now : busySinceNanos;
      busyUntilNanos = Math.max(busyUntilNanos, end);
    }
  }

  private final EventQueue events;
  private final RandomGenerator random;
  private final RadioNetwork network;
  private double nanosPerByte;

  SharedMedium(EventQueue events, RandomGenerator random, RadioNetwork network) {
    this.events = events;
    this.random = random;
    this.network = network;
  }

  void setBitRate(long bitsPerSecond) {
    nanosPerByte = 8e9 / bitsPerSecond;
  }

  /** Queues a datagram for one station, or with null for all, unless the sender's queue is full. */
  boolean offer(Station from, @Nullable Station to, ByteBuffer datagram) {
    Queue<Signal> queue = radioOf(from).queue;
    if (queue.size() >= MAX_QUEUED_DATAGRAMS) {
      return false;
    }
    queue.add(new Signal(to, datagram));
    if (queue.size() == 1) {
      backOff(from);
    }
    return true;
  }

  private void backOff(Station station) {
    long busyNanos = Math.max(0, radioOf(station).busyUntilNanos - events.nowNanos());
    long waitNanos = busyNanos + DIFS_NANOS + SLOT_NANOS * random.nextInt(BACKOFF_SLOTS);
    events.after(waitNanos, () -> attempt(station));
  }

  /** A signal that began within the last slot cannot be sensed yet. */
  private void attempt(Station station) {
    Radio radio = radioOf(station);
    long now = events.nowNanos();
    if (radio.busyUntilNanos + DIFS_NANOS > now && now - radio.busySinceNanos >= SLOT_NANOS) {
      backOff(station);
    } else {
      transmit(station, radio, now);
    }
  }

  private void transmit(Station from, Radio radio, long now) {
    Signal signal = radio.queue.element();
    int bytes =
        signal.datagram().remaining() + RadioNetwork.IP_AND_UDP_HEADER_BYTES + MAC_HEADER_BYTES;
    long airtimeNanos = PREAMBLE_NANOS + (long) (bytes * nanosPerByte);
    List<Station> inRange = List.copyOf(network.inRangeOf(from));
    radio.sense(null, now, now + airtimeNanos);
    for (Station other : RadioNetwork.reachedBy(from, inRange)) {
      radioOf(other).sense(signal, now, now + airtimeNanos);
    }
    events.after(
        airtimeNanos,
        () -> {
          network.propagate(from, inRange, other -> receives(other, signal), signal.datagram());
          radio.queue.remove();
          if (!radio.queue.isEmpty()) {
            backOff(from);
          }
        });
  }

  @SuppressWarnings("ReferenceEquality") // Two signals may well hold the same bytes.
  private static boolean receives(Station station, Signal signal) {
    return (signal.to() == null || signal.to() == station) && radioOf(station).receiving == signal;
  }

  private static Radio radioOf(Station station) {
    if (station.radio == null) {
      station.radio = new Radio();
    }
    return station.radio;
  }
}
