package dev.earshot.route.hop;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.LinkQuality;
import dev.earshot.toolkit.time.Backoff;

/**
 * How many packets one link may have in flight, and how long to wait for them. A radio link loses
 * packets however slowly they go, so the window follows delay, and loss only when it is near total
 * or comes with a queue.
 */
final class HopTiming {
  private static final int MIN_WINDOW = 2;
  private static final int FIRST_WINDOW = 16;
  private static final int MAX_WINDOW = 64;
  private static final long QUEUE_DELAY_NANOS = MILLISECONDS.toNanos(20);

  private static final long MIN_QUEUE_DELAY_NANOS = MILLISECONDS.toNanos(4);

  /** A short queue that others keep full would overflow every few round trips at a faster pace. */
  private static final long QUEUED_GROWTH_NANOS = MILLISECONDS.toNanos(200);

  private static final long PROBE_SPACING_NANOS = MILLISECONDS.toNanos(100);
  private static final long MIN_SILENCE_NANOS = SECONDS.toNanos(1);
  private static final int MAX_BACKOFF = 8;
  private static final int MIN_EXPLAINABLE_PROBES = 2;
  private static final int MAX_EXPLAINABLE_PROBES = 16;
  private static final double UNEXPLAINED_CHANCE = 0.03;
  private static final int STALL_FACTOR = 4;

  private final Link link;
  private int window = FIRST_WINDOW;
  private int threshold = MAX_WINDOW;
  private int acknowledgedAtWindow;
  private long minRttNanos = -1;
  private long lastRttNanos;
  private long shrunkAt;
  private long grownAt;

  HopTiming(Link link) {
    this.link = link;
  }

  int window() {
    return window;
  }

  /** Takes an acknowledgement: its round trip, and the packets that it covers. */
  void onAck(long rtt, int acknowledged, long now) {
    link.onRoundTrip(rtt);
    if (minRttNanos < 0) {
      minRttNanos = rtt;
      shrunkAt = grownAt = now;
    }
    minRttNanos = Math.min(minRttNanos, rtt);
    lastRttNanos = rtt;
    if (rtt < 2 * minRttNanos + QUEUE_DELAY_NANOS) {
      grow(acknowledged, now);
    } else if (now - shrunkAt > Math.min(rtt, link.timeoutNanos())) {
      shrunkAt = now;
      window = Math.max(MIN_WINDOW, window * 3 / 4);
      // Lets the base follow a link that has become slower for good.
      minRttNanos += window == MIN_WINDOW ? (rtt - minRttNanos) / 8 : 0;
    }
  }

  /** Learns of a lost packet. With a queue on the way, that queue has most likely overflowed. */
  void onLoss(long now) {
    if (hasQueue() && now - shrunkAt > lastRttNanos) {
      shrunkAt = grownAt = now;
      threshold = window = Math.max(MIN_WINDOW, window / 2);
    }
  }

  private boolean hasQueue() {
    return lastRttNanos > minRttNanos + Math.max(MIN_QUEUE_DELAY_NANOS, minRttNanos / 4);
  }

  /** Doubles each round trip, but adds only one a round trip above where a queue has overflowed. */
  private void grow(int acknowledged, long now) {
    if (window < threshold) {
      window = Math.min(threshold, window + acknowledged);
    } else if ((acknowledgedAtWindow += acknowledged) >= window) {
      acknowledgedAtWindow = 0;
      if (!hasQueue() || now - grownAt >= QUEUED_GROWTH_NANOS) {
        grownAt = now;
        window = Math.min(MAX_WINDOW, window + 1);
      }
    }
  }

  /** Takes the news that so many probes in a row went unanswered. */
  void onSilence(int probes) {
    if (probes > quickProbes()) {
      window = Math.max(MIN_WINDOW, window / 2);
    }
  }

  /** The neighbour may have gone meanwhile, and must not be sent a full window. */
  void onIdle() {
    window = Math.min(window, FIRST_WINDOW);
  }

  /** Returns how long to wait for an acknowledgement after that many probes. */
  long timeoutNanos(int probes) {
    long base = link.timeoutNanos();
    long ceiling = Math.max(PROBE_SPACING_NANOS, MAX_BACKOFF * base);
    return new Backoff(base, ceiling, 1.5).delayNanos(Math.max(0, probes - quickProbes()));
  }

  /** Tells whether the link has been silent for too long to carry a route. */
  boolean isStalled(int probes, long silence) {
    return silence >= MIN_SILENCE_NANOS && probes >= STALL_FACTOR * explainableProbes();
  }

  /** On a slow channel the loss may be that of collisions, which quick probes would add to. */
  private int quickProbes() {
    return (int)
        Math.max(1, Math.min(explainableProbes(), PROBE_SPACING_NANOS / link.timeoutNanos()));
  }

  /** Returns how many probes in a row the link's usual loss can explain. */
  private int explainableProbes() {
    double probes = LinkQuality.of(link).triesFor(UNEXPLAINED_CHANCE);
    return (int) Math.max(MIN_EXPLAINABLE_PROBES, Math.min(MAX_EXPLAINABLE_PROBES, probes));
  }
}
