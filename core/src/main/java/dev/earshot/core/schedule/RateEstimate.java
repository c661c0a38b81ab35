package dev.earshot.core.schedule;

import static dev.earshot.toolkit.radio.AirBudget.OVERHEAD_BYTES;

import java.util.ArrayDeque;
import java.util.Collections;

/**
 * A channel's rate, from the time that single datagrams were seen to take on it. Each datagram
 * counts with a fixed overhead, for headers, the preamble and the wait for a clear channel.
 */
final class RateEstimate {
  /** Bytes a second that stand for a channel with no limit worth pacing for. */
  static final double UNLIMITED = 100e6 / Byte.SIZE;

  /** What is assumed before the first sample, and the least that one sample alone can show. */
  static final double INITIAL = 2e6 / Byte.SIZE;

  static final double MIN = 1_200.0 / Byte.SIZE;

  private static final int MAX_SAMPLES = 5;
  private static final int MAX_LATEST = 8;

  /** Samples of one undisturbed channel differ by less. */
  private static final int DISTURBED_FACTOR = 4;

  private static final int SAMPLES_TO_TRUST = 3;

  /** A token bucket on the way lets pairs through at full speed as soon as the node has slowed. */
  private static final double MAX_RISE = 1.5;

  private final ArrayDeque<Double> samples = new ArrayDeque<>(MAX_SAMPLES + 1);

  /** Unlike those, these outlast a pause. */
  private final ArrayDeque<Double> latest = new ArrayDeque<>(MAX_LATEST + 1);

  private double bytesPerSecond;
  private long sampledAt;
  private boolean confirmed;

  RateEstimate(double bytesPerSecond) {
    this.bytesPerSecond = bytesPerSecond;
  }

  /** Returns the rate at which a datagram of that size takes that long. */
  static double rateOf(int bytes, long nanos) {
    return Math.max(MIN, Math.min(UNLIMITED, (bytes + OVERHEAD_BYTES) * 1e9 / Math.max(1, nanos)));
  }

  double bytesPerSecond() {
    return bytesPerSecond;
  }

  boolean isUnlimited() {
    return bytesPerSecond >= UNLIMITED;
  }

  long airtimeNanos(int bytes) {
    return isUnlimited() ? 0 : (long) ((bytes + OVERHEAD_BYTES) * 1e9 / bytesPerSecond);
  }

  /** Tells whether the samples are too few to have moved the estimate. */
  boolean isAssumed() {
    return bytesPerSecond == INITIAL;
  }

  boolean hasSamples() {
    return !samples.isEmpty();
  }

  /** Tells whether the latest sample is that recent, and bore the estimate out. */
  boolean isCurrent(long now, long maxAgeNanos) {
    return confirmed && wasSampledWithin(now, maxAgeNanos);
  }

  boolean wasSampledWithin(long now, long nanos) {
    return hasSamples() && now - sampledAt < nanos;
  }

  /** Takes a sample. Those from before a pause of that length count as one, and only if slow. */
  void add(double sample, long now, long pauseNanos) {
    if (samples.isEmpty() || now - sampledAt > pauseNanos) {
      samples.clear();
      samples.add(Math.min(bytesPerSecond, INITIAL));
    }
    boolean established = samples.size() > SAMPLES_TO_TRUST;
    samples.add(sample);
    latest.add(sample);
    if (latest.size() > MAX_LATEST) {
      latest.remove();
    }
    if (samples.size() > MAX_SAMPLES) {
      samples.remove();
    }
    double median = samples.stream().sorted().skip(samples.size() / 2).findFirst().orElseThrow();
    boolean agrees = sample < 2 * bytesPerSecond && bytesPerSecond < 2 * sample;
    confirmed = agrees || median >= UNLIMITED;
    bytesPerSecond =
        established && bytesPerSecond < INITIAL / 2
            ? Math.min(median, MAX_RISE * bytesPerSecond)
            : median;
    sampledAt = now;
  }

  /**
   * Goes by the fastest of the latest samples, which is right while nothing is lost. On a busy host
   * most pairs are parted by a wait for the processor, and look as slow as a radio.
   */
  void trustFastest() {
    double fastest = Collections.max(latest);
    bytesPerSecond = fastest > DISTURBED_FACTOR * bytesPerSecond ? fastest : bytesPerSecond;
  }
}
