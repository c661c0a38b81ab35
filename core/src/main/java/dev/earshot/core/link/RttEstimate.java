package dev.earshot.core.link;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.core.config.LinkFacts;
import dev.earshot.toolkit.radio.AirBudget;

/** The round-trip time of one link and the timeout that follows from it, as in RFC 6298. */
final class RttEstimate {
  private static final long INITIAL_TIMEOUT_NANOS = SECONDS.toNanos(1);

  /** Timers are no finer than this, so even a steady link needs a margin. */
  private static final long MIN_MARGIN_NANOS = MILLISECONDS.toNanos(4);

  private static final long MAX_TIMEOUT_NANOS = SECONDS.toNanos(30);

  private final long initialNanos;
  private final long maxNanos;
  private volatile long smoothedNanos = -1;
  private long variationNanos;

  RttEstimate(LinkFacts facts) {
    AirBudget budget = facts.budget();
    long exchange =
        budget != null && facts.isSlow() ? 2 * budget.airtimeNanos(facts.maxDatagram()) : 0;
    initialNanos = Math.max(INITIAL_TIMEOUT_NANOS, exchange);
    maxNanos = facts.stretched(MAX_TIMEOUT_NANOS);
  }

  void add(long sampleNanos) {
    long smoothed = smoothedNanos;
    if (smoothed < 0) {
      variationNanos = sampleNanos / 2;
      smoothedNanos = sampleNanos;
      return;
    }
    // A process that was paused says nothing about the link.
    long sample = Math.min(sampleNanos, Math.max(initialNanos, 4 * smoothed));
    variationNanos += (Math.abs(sample - smoothed) - variationNanos) / 4;
    smoothedNanos = smoothed + (sample - smoothed) / 8;
  }

  /** Returns the smoothed RTT, or a negative number before the first sample. Any thread may ask. */
  long smoothedNanos() {
    return smoothedNanos;
  }

  long timeoutNanos() {
    return smoothedNanos < 0
        ? initialNanos
        : Math.min(maxNanos, smoothedNanos + Math.max(MIN_MARGIN_NANOS, 4 * variationNanos));
  }
}
