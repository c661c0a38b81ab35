package dev.earshot.core.schedule;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.core.config.Settings;
import dev.earshot.core.metrics.Meters;
import dev.earshot.core.metrics.Warnings;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Setting;
import dev.earshot.spi.Timers;
import java.util.Optional;

/**
 * What the node knows of the channel that it shares with its neighbours: how fast it is, and how
 * much of it they all use.
 *
 * <p>All that the node hears, misses or sends fills a leaky bucket, which drains at the share of
 * the channel that the neighbourhood aims to use. While the bucket has room, the channel is open.
 */
public final class Channel {
  public static final Setting<Optional<Long>> RATE =
      Setting.of("link.rate", Settings.NONE, Settings.unlessNone(Channel::parseRate));

  /** More would collide too often where two senders cannot hear each other. */
  static final double TARGET_LOAD = 0.45;

  /** Beacons take their part of that first, but the rest never gets less than this. */
  private static final double MIN_SHARED_LOAD = 0.15;

  /** The size of a typical small datagram, whose airtime is a slot. */
  private static final int SLOT_BYTES = 60;

  /** Below this the bucket would be finer than the timers. */
  private static final long MIN_BURST_NANOS = MILLISECONDS.toNanos(2);

  /**
   * Collisions leave no trace but the gaps in the neighbours' counters, so even long gaps count.
   */
  private static final int MAX_MISSED = 64;

  private static final int LOSS_WINDOW_DATAGRAMS = 16;
  private static final int RECENT_LOSS_BEACONS = 15;
  private static final int MAX_CROWD_FACTOR = 16;
  private static final double JAMMED_SENT_PER_HEARD = 2.5;
  private static final int MIN_NEIGHBORS_TO_JAM = 4;

  /**
   * Senders that cannot hear this one send their beacons regardless, so a datagram that takes a
   * larger part of a beacon interval than one in so many is often hit.
   */
  private static final int DATAGRAMS_PER_INTERVAL = 20;

  /** Below this, headers would cost more than the collisions. */
  private static final int MIN_PREFERRED_BYTES = 256;

  private static final int FULL_INTERVALS_TO_WARN = 5;

  private final Timers clock;
  private final long beaconIntervalNanos;
  private final Warnings warnings;
  private RateEstimate rate = new RateEstimate(RateEstimate.INITIAL);
  private RateEstimate heardUnicast = new RateEstimate(RateEstimate.MIN);
  private boolean isRateGiven;
  private int neighbors;
  private double sentPerHeard = 1;
  private long drainedAt;
  private long activeAt;
  private long lostAt;
  private long waitNanos;
  private long waitedAt;
  private long airtimeInInterval;
  private long intervalBegan;
  private int fullIntervals;
  private volatile long shownRate;
  private volatile long shownLoad;
  private volatile long shownBudget;

  public Channel(Timers clock, long beaconIntervalNanos, Meters meters, Warnings warnings) {
    this.clock = clock;
    this.beaconIntervalNanos = beaconIntervalNanos;
    this.warnings = warnings;
    intervalBegan = waitedAt = clock.nanos();
    drainedAt = activeAt = lostAt = intervalBegan - DAYS.toNanos(1);
    meters.gauge("channel.rate", () -> shownRate);
    meters.gauge("channel.load", () -> shownLoad);
    meters.gauge("channel.budget", () -> shownBudget);
  }

  /** Fixes the rate, which is then not measured. */
  public void setRate(long bitsPerSecond) {
    rate = new RateEstimate((double) bitsPerSecond / Byte.SIZE);
    isRateGiven = true;
    show();
  }

  /** Notes a neighbour that will never help to measure. Alone with such, a node does not pace. */
  public void onNeighborWithoutPairs() {
    if (!isRateGiven && !rate.hasSamples()) {
      rate = new RateEstimate(RateEstimate.UNLIMITED);
    }
  }

  public void setNeighbors(int count) {
    neighbors = count;
  }

  /** Counts a datagram that was heard, and those of its sender that were missed before it. */
  public void onHeard(int bytes, int missed, boolean isUnicast) {
    int sent = 1 + Math.max(0, Math.min(missed, MAX_MISSED));
    sentPerHeard += (sent - sentPerHeard) / LOSS_WINDOW_DATAGRAMS;
    lostAt = sent > 1 ? clock.nanos() : lostAt;
    if (isTooBusyToMeasure()) {
      rate = new RateEstimate(RateEstimate.INITIAL);
    }
    boolean isFaster = isUnicast && heardUnicast.bytesPerSecond() > 2 * rate.bytesPerSecond();
    use(sent * (isFaster ? heardUnicast : rate).airtimeNanos(bytes));
  }

  /**
   * A channel may have become slower while it was idle. A crowd then jams it at the old rate, and
   * no pair gets through to show that.
   */
  private boolean isTooBusyToMeasure() {
    return sentPerHeard > JAMMED_SENT_PER_HEARD
        && neighbors >= MIN_NEIGHBORS_TO_JAM
        && rate.hasSamples()
        && rate.bytesPerSecond() > RateEstimate.INITIAL
        && wasActiveWithin(beaconIntervalNanos)
        && !rate.wasSampledWithin(clock.nanos(), beaconIntervalNanos);
  }

  /** Forgets the recent loss, which had a cause that has passed. */
  public void forgetLoss() {
    sentPerHeard = 1;
  }

  /** Notes a multicast other than a beacon, to which all who heard it may be about to react. */
  public void onActivity() {
    activeAt = clock.nanos();
  }

  /** Returns the time in which each neighbour gets a turn: longer when the node has had to wait. */
  public long roundNanos() {
    long window = windowNanos();
    long idle = clock.nanos() - waitedAt;
    return window == 0 || idle > 4 * waitNanos ? window : Math.max(window, waitNanos);
  }

  public long airtimeNanos(int bytes) {
    return rate.airtimeNanos(bytes);
  }

  /** Brings the gauges up to date, and warns once of a channel that stays full. */
  public void onBeaconInterval() {
    long now = clock.nanos();
    double load = (double) airtimeInInterval / Math.max(1, now - intervalBegan);
    airtimeInInterval = 0;
    intervalBegan = now;
    shownLoad = Math.min(100, Math.round(100 * load));
    show();
    fullIntervals = load >= 0.9 * TARGET_LOAD ? fullIntervals + 1 : 0;
    if (fullIntervals == FULL_INTERVALS_TO_WARN) {
      warnings.once(
          "channel full",
          "The channel is full: %d nodes share about %d kbit/s, so calls wait longer. Send less, raise beacon.interval, or use a faster link."
              .formatted(neighbors + 1, shownRate / 1000));
    }
  }

  /** Learns how fast the neighbours' unicasts come, which may be far faster than multicast. */
  void onUnicastSample(double bytesPerSecond) {
    heardUnicast = new RateEstimate(bytesPerSecond);
  }

  boolean hasRecentLoss() {
    return clock.nanos() - lostAt < RECENT_LOSS_BEACONS * beaconIntervalNanos;
  }

  RateEstimate rate() {
    return rate;
  }

  boolean isRateGiven() {
    return isRateGiven;
  }

  int neighbors() {
    return neighbors;
  }

  /** Returns how many bytes of frames a datagram should hold. */
  int preferredBytes() {
    double bytes = rate.bytesPerSecond() * beaconIntervalNanos / 1e9 / DATAGRAMS_PER_INTERVAL;
    return (int) Math.max(MIN_PREFERRED_BYTES, Math.min(Limits.DATAGRAM_BYTES, bytes));
  }

  long slotNanos() {
    return rate.airtimeNanos(SLOT_BYTES);
  }

  /** Returns the contention window, which has room for a small datagram from every neighbour. */
  long windowNanos() {
    return (long) (contenders() * slotNanos() / TARGET_LOAD);
  }

  /** Returns how long a node that uses just its fair share takes to earn that much airtime. */
  long fairWaitNanos(long airtimeNanos) {
    double beacons = (double) (neighbors + 1) * slotNanos() / beaconIntervalNanos;
    return (long)
        ((contenders() + 1) * airtimeNanos / Math.max(MIN_SHARED_LOAD, TARGET_LOAD - beacons));
  }

  boolean wasActiveWithin(long nanos) {
    return clock.nanos() - activeAt < nanos;
  }

  /** Returns the time until the bucket has room; 0 or less if it has. */
  long closedForNanos() {
    return drainedAt - clock.nanos();
  }

  /** Fills the bucket. It holds only a few windows, so that a past overload is soon forgotten. */
  void use(long airtimeNanos) {
    if (airtimeNanos > 0) {
      long now = clock.nanos();
      long window = Math.max(MIN_BURST_NANOS, windowNanos());
      long most = 4 * window + 8 * rate.airtimeNanos(Limits.DATAGRAM_BYTES);
      long level = Math.max(-window, drainedAt - now) + (long) (airtimeNanos / TARGET_LOAD);
      drainedAt = now + Math.min(most, level);
      airtimeInInterval += airtimeNanos;
    }
  }

  /** Learns how long the node had to wait for a turn. */
  void onWaited(long nanos) {
    // Any longer wait was a pause of the process.
    long longest = 2 * fairWaitNanos(rate.airtimeNanos(Limits.DATAGRAM_BYTES));
    waitNanos = (3 * roundNanos() + Math.min(nanos, longest)) / 4;
    waitedAt = clock.nanos();
  }

  /**
   * Returns how many others may want the channel. When more than half of all datagrams are lost,
   * they most likely collide with those of nodes that this one has not even heard yet.
   */
  private double contenders() {
    double excess = sentPerHeard / 2;
    return neighbors * Math.max(1, Math.min(MAX_CROWD_FACTOR, excess * excess));
  }

  private void show() {
    double bits =
        rate.isUnlimited() || !(isRateGiven || rate.hasSamples())
            ? 0
            : rate.bytesPerSecond() * Byte.SIZE;
    shownRate = Math.round(bits);
    shownBudget = Math.round(bits * TARGET_LOAD / (neighbors + 1));
  }

  private static long parseRate(String text) {
    if (!text.matches("\\d{1,12}") || Long.parseLong(text) < RateEstimate.MIN * Byte.SIZE) {
      throw new IllegalArgumentException("expected none, or a whole number of bit/s from 1200 up");
    }
    return Long.parseLong(text);
  }
}
