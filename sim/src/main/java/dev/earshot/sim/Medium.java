package dev.earshot.sim;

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
 * datagrams at that receiver, and a station hears nothing while it sends. Unicasts get no help:
 * there are no acknowledgements, retries or reservations at this layer.
 */
final class Medium {
  private static final long SLOT_NANOS = 9_000;
  private static final long GAP_NANOS = 28_000;
  private static final long PREAMBLE_NANOS = 20_000;
  private static final int BACKOFF_SLOTS = 32;
  private static final int LINK_HEADER = 36;
  private static final int QUEUE_DATAGRAMS = 8;

  private record Signal(@Nullable Station to, ByteBuffer datagram) {}

  /** One station's view of the channel. */
  static final class Radio {
    private final Queue<Signal> queue = new ArrayDeque<>(2);
    private long busySince;
    private long busyUntil = -1;

    /** The signal that it has heard alone so far. */
    private @Nullable Signal clear;

    private void sense(@Nullable Signal signal, long now, long end) {
      boolean idle = busyUntil < now;
      clear = idle ? signal : null;
      busySince = idle ? now : busySince;
      busyUntil = Math.max(busyUntil, end);
    }
  }

  private final Timeline timeline;
  private final RandomGenerator random;
  private final Air air;
  private double nanosPerByte;

  Medium(Timeline timeline, RandomGenerator random, Air air) {
    this.timeline = timeline;
    this.random = random;
    this.air = air;
  }

  void setBitRate(long bitsPerSecond) {
    nanosPerByte = 8e9 / bitsPerSecond;
  }

  /** Queues a datagram for one station, or with null for all, unless the sender's queue is full. */
  boolean offer(Station from, @Nullable Station to, ByteBuffer datagram) {
    Queue<Signal> queue = radioOf(from).queue;
    if (queue.size() >= QUEUE_DATAGRAMS) {
      return false;
    }
    queue.add(new Signal(to, datagram));
    if (queue.size() == 1) {
      backOff(from);
    }
    return true;
  }

  private void backOff(Station station) {
    long busyFor = Math.max(0, radioOf(station).busyUntil - timeline.now());
    long wait = busyFor + GAP_NANOS + SLOT_NANOS * random.nextInt(BACKOFF_SLOTS);
    timeline.after(wait, () -> attempt(station));
  }

  /** A signal that began within the last slot cannot be sensed yet. */
  private void attempt(Station station) {
    Radio radio = radioOf(station);
    long now = timeline.now();
    if (radio.busyUntil + GAP_NANOS > now && now - radio.busySince >= SLOT_NANOS) {
      backOff(station);
    } else {
      transmit(station, radio, now);
    }
  }

  private void transmit(Station from, Radio radio, long now) {
    Signal signal = radio.queue.element();
    int bytes = signal.datagram().remaining() + Air.IP_AND_UDP_HEADER + LINK_HEADER;
    long airtime = PREAMBLE_NANOS + (long) (bytes * nanosPerByte);
    List<Station> inRange = List.copyOf(air.inRangeOf(from));
    radio.sense(null, now, now + airtime);
    for (Station other : Air.reachedBy(from, inRange)) {
      radioOf(other).sense(signal, now, now + airtime);
    }
    timeline.after(
        airtime,
        () -> {
          air.carry(from, inRange, other -> gets(other, signal), signal.datagram());
          radio.queue.remove();
          if (!radio.queue.isEmpty()) {
            backOff(from);
          }
        });
  }

  @SuppressWarnings("ReferenceEquality") // Two signals may well hold the same bytes.
  private static boolean gets(Station station, Signal signal) {
    return (signal.to() == null || signal.to() == station) && radioOf(station).clear == signal;
  }

  private static Radio radioOf(Station station) {
    if (station.radio == null) {
      station.radio = new Radio();
    }
    return station.radio;
  }
}
