package dev.earshot.sim.radio;

import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** One station's view of the shared channel, and what it has to send there. */
final class Radio {
  static final long SLOT_NANOS = 9_000;
  static final long DIFS_NANOS = 28_000;

  /** The packet at the head is the one that contends for the channel, or is on the air. */
  final Queue<Packet> queue = new ArrayDeque<>(2);

  private long busySinceNanos;
  private long busyUntilNanos = -1;
  private long reservedUntilNanos = -DIFS_NANOS;
  private long totalBusyNanos;

  /** The signal that it is receiving, or null if another has collided with it. */
  private @Nullable Object receiving;

  /** Notes a signal from now to its end. The station's own is null, since it cannot receive it. */
  void sense(@Nullable Object signal, long now, long end) {
    boolean idle = busyUntilNanos < now;
    receiving = idle ? signal : null;
    busySinceNanos = idle ? now : busySinceNanos;
    totalBusyNanos += Math.max(0, end - Math.max(busyUntilNanos, now));
    busyUntilNanos = Math.max(busyUntilNanos, end);
  }

  @SuppressWarnings("ReferenceEquality") // A signal is nothing but its identity.
  boolean heardClearly(Object signal) {
    return receiving == signal;
  }

  /** Keeps the station quiet for an acknowledgement that it may not hear, as 802.11's NAV does. */
  void reserveUntil(long end) {
    reservedUntilNanos = Math.max(reservedUntilNanos, end);
  }

  long nanosUntilFree(long now) {
    return Math.max(0, Math.max(busyUntilNanos, reservedUntilNanos) - now);
  }

  /** A signal that began within the last slot cannot be sensed yet. */
  boolean mustDefer(long now) {
    return reservedUntilNanos + DIFS_NANOS > now
        || (busyUntilNanos + DIFS_NANOS > now && now - busySinceNanos >= SLOT_NANOS);
  }

  /** Returns for how long it has sent or sensed a signal, up to now. */
  long busyNanos(long now) {
    return totalBusyNanos - Math.max(0, busyUntilNanos - now);
  }
}
