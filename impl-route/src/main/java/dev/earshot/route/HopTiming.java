package dev.earshot.route;

import dev.earshot.toolkit.mesh.LinkQuality;
import dev.earshot.toolkit.time.Backoff;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Link;

/**
 * How many packets one link may have under way, and how long to wait for them. A radio link loses
 * packets however slowly they go, so the window follows delay, and loss only when it is near total.
 */
final class HopTiming {
  private static final int MIN_WINDOW = 2;
  private static final int FIRST_WINDOW = 16;
  private static final int MAX_WINDOW = 64;
  private static final long QUEUE_DELAY = MILLISECONDS.toNanos(20);
  private static final long FIRST_TIMEOUT = MILLISECONDS.toNanos(50);
  private static final long MIN_MARGIN = MILLISECONDS.toNanos(4);
  private static final long PROBE_SPACING = MILLISECONDS.toNanos(100);
  private static final long MIN_SILENCE = SECONDS.toNanos(1);
  private static final int MAX_BACKOFF = 8;
  private static final int MIN_PATIENCE = 2;
  private static final int MAX_PATIENCE = 16;
  private static final double UNLIKELY = 0.03;
  private static final int PATIENCES_TO_STALL = 4;

  private final Link link;
  private int window = FIRST_WINDOW;
  private boolean measured;
  private long fastest;
  private long smoothed;
  private long variation;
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
    long roundTrip = Math.min(sample, Math.max(MIN_SILENCE, 4 * smoothed));
    if (!measured) {
      measured = true;
      fastest = roundTrip;
      smoothed = roundTrip;
      variation = roundTrip / 2;
      shrunkAt = now;
    }
    fastest = Math.min(fastest, roundTrip);
    variation += (Math.abs(roundTrip - smoothed) - variation) / 4;
    smoothed += (roundTrip - smoothed) / 8;
    if (roundTrip < 2 * fastest + QUEUE_DELAY) {
      window = Math.min(MAX_WINDOW, window + acknowledged);
    } else if (now - shrunkAt > smoothed) {
      shrunkAt = now;
      window = Math.max(MIN_WINDOW, window * 3 / 4);
      // Lets the base follow a link that has become slower for good.
      fastest += window == MIN_WINDOW ? (roundTrip - fastest) / 8 : 0;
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
  long timeout(int probes) {
    long base = baseTimeout();
    long ceiling = measured ? Math.max(PROBE_SPACING, MAX_BACKOFF * base) : MIN_SILENCE;
    return new Backoff(base, ceiling, 1.5).delayNanos(Math.max(0, probes - quickProbes()));
  }

  /** Tells whether the link has been silent for too long to carry a route. */
  boolean isStalled(int probes, long silence) {
    return silence >= MIN_SILENCE && probes >= PATIENCES_TO_STALL * patience();
  }

  private long baseTimeout() {
    return measured ? smoothed + Math.max(MIN_MARGIN, 4 * variation) : FIRST_TIMEOUT;
  }

  /** On a slow channel the loss may be that of collisions, which quick probes would add to. */
  private int quickProbes() {
    return (int) Math.max(1, Math.min(patience(), PROBE_SPACING / baseTimeout()));
  }

  /** Returns how many probes in a row the link's usual loss can explain. */
  private int patience() {
    double probes = LinkQuality.of(link).triesFor(UNLIKELY);
    return (int) Math.max(MIN_PATIENCE, Math.min(MAX_PATIENCE, probes));
  }
}
