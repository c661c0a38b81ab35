package dev.earshot.route.hop;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.LinkQuality;
import dev.earshot.toolkit.time.Backoff;

/**
 * How many packets one link may have in flight, and how long to wait for them. A radio link loses
 * packets however slowly they go, so the window follows delay, and loss only when it is near total.
 */
final class HopTiming {
  private static final int MIN_WINDOW = 2;
  private static final int FIRST_WINDOW = 16;
  private static final int MAX_WINDOW = 64;
  private static final long QUEUE_DELAY_NANOS = MILLISECONDS.toNanos(20);
  private static final long FIRST_TIMEOUT_NANOS = MILLISECONDS.toNanos(50);
  private static final long MIN_MARGIN_NANOS = MILLISECONDS.toNanos(4);
  private static final long PROBE_SPACING_NANOS = MILLISECONDS.toNanos(100);
  private static final long MIN_SILENCE_NANOS = SECONDS.toNanos(1);
  private static final int MAX_BACKOFF = 8;
  private static final int MIN_EXPLAINABLE_PROBES = 2;
  private static final int MAX_EXPLAINABLE_PROBES = 16;
  private static final double UNEXPLAINED_CHANCE = 0.03;
  private static final int STALL_FACTOR = 4;

  private final Link link;
  private int window = FIRST_WINDOW;
  private boolean measured;
  private long minRttNanos;
  private long smoothedRttNanos;
  private long rttVariationNanos;
  private long shrunkAt;

  HopTiming(Link link) {
    this.link = link;
  }

  int window() {
    return window;
  }

  /** Takes an acknowledgement: its round trip, and the packets that it covers. */
  void onAck(long sample, int acknowledged, long now) {
    // A process that was paused says nothing about the link.
    long rtt = Math.min(sample, Math.max(MIN_SILENCE_NANOS, 4 * smoothedRttNanos));
    if (!measured) {
      measured = true;
      minRttNanos = rtt;
      smoothedRttNanos = rtt;
      rttVariationNanos = rtt / 2;
      shrunkAt = now;
    }
    minRttNanos = Math.min(minRttNanos, rtt);
    rttVariationNanos += (Math.abs(rtt - smoothedRttNanos) - rttVariationNanos) / 4;
    smoothedRttNanos += (rtt - smoothedRttNanos) / 8;
    if (rtt < 2 * minRttNanos + QUEUE_DELAY_NANOS) {
      window = Math.min(MAX_WINDOW, window + acknowledged);
    } else if (now - shrunkAt > smoothedRttNanos) {
      shrunkAt = now;
      window = Math.max(MIN_WINDOW, window * 3 / 4);
      // Lets the base follow a link that has become slower for good.
      minRttNanos += window == MIN_WINDOW ? (rtt - minRttNanos) / 8 : 0;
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
    long base = rtoNanos();
    long ceiling = measured ? Math.max(PROBE_SPACING_NANOS, MAX_BACKOFF * base) : MIN_SILENCE_NANOS;
    return new Backoff(base, ceiling, 1.5).delayNanos(Math.max(0, probes - quickProbes()));
  }

  /** Tells whether the link has been silent for too long to carry a route. */
  boolean isStalled(int probes, long silence) {
    return silence >= MIN_SILENCE_NANOS && probes >= STALL_FACTOR * explainableProbes();
  }

  private long rtoNanos() {
    return measured
        ? smoothedRttNanos + Math.max(MIN_MARGIN_NANOS, 4 * rttVariationNanos)
        : FIRST_TIMEOUT_NANOS;
  }

  /** On a slow channel the loss may be that of collisions, which quick probes would add to. */
  private int quickProbes() {
    return (int) Math.max(1, Math.min(explainableProbes(), PROBE_SPACING_NANOS / rtoNanos()));
  }

  /** Returns how many probes in a row the link's usual loss can explain. */
  private int explainableProbes() {
    double probes = LinkQuality.of(link).triesFor(UNEXPLAINED_CHANCE);
    return (int) Math.max(MIN_EXPLAINABLE_PROBES, Math.min(MAX_EXPLAINABLE_PROBES, probes));
  }
}
