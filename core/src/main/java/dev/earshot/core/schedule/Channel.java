package dev.earshot.core.schedule;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.core.config.LinkFacts;
import dev.earshot.core.io.Addressee;
import dev.earshot.core.metrics.Meters;
import dev.earshot.core.metrics.Warnings;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Timers;
import dev.earshot.toolkit.radio.AirBudget;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What the node knows of the channel that it shares with its neighbours: how fast it is, and how
 * much of it they all use.
 *
 * <p>All that the node hears, misses or sends fills a leaky bucket, which drains at the share of
 * the channel that the neighbourhood aims to use. While the bucket has room, the channel is open.
 */
public final class Channel {

  /** More would collide too often where two senders cannot hear each other. */
  private static final double TARGET_LOAD = 0.45;

  /** A slow radio may sense no carrier, and at this load a third of all datagrams collide. */
  private static final double SLOW_TARGET_LOAD = 0.2;

  /** In {@link RoomSlots} hardly any do, and the rest is left to newcomers and other networks. */
  private static final double ROOM_TARGET_LOAD = 0.7;

  /** On a slow link, a message and its receipt can cross a few hops before the bucket is full. */
  private static final int SLOW_BURST_DATAGRAMS = 4;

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

  /** With a shorter window, pacing unicasts would cost more than the collisions that it saves. */
  private static final long MIN_PACED_WINDOW_NANOS = MILLISECONDS.toNanos(3);

  private static final int FULL_INTERVALS_TO_WARN = 5;

  public final RoomSlots room;
  private final Timers clock;

  private final LongSupplier beaconInterval;
  private final Warnings warnings;
  private RateEstimate rate = new RateEstimate(RateEstimate.INITIAL);
  private RateEstimate heardUnicast = new RateEstimate(RateEstimate.MIN);
  private LinkFacts facts = LinkFacts.UNKNOWN;
  private int neighbors;
  private int crowd;

  /** The mean size of the datagrams that were heard lately. */
  private double heardBytes = SLOT_BYTES;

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

  public Channel(Timers clock, LongSupplier beaconInterval, Meters meters, Warnings warnings) {
    this.clock = clock;
    room = new RoomSlots(clock, this);

    this.beaconInterval = beaconInterval;
    this.warnings = warnings;
    intervalBegan = waitedAt = clock.nanos();
    drainedAt = activeAt = lostAt = intervalBegan - DAYS.toNanos(1);
    meters.gauge("channel.rate", () -> shownRate);
    meters.gauge("channel.load", () -> shownLoad);
    meters.gauge("channel.budget", () -> shownBudget);
  }

  /** Takes what is known of the link. A rate that is given is not measured. */
  public void setFacts(LinkFacts facts) {
    this.facts = facts;
    if (isRateGiven()) {
      rate = new RateEstimate((double) facts.bitsPerSecond() / Byte.SIZE);
      show();
    }
  }

  public LinkFacts facts() {
    return facts;
  }

  /** Notes a neighbour that will never help to measure. Alone with such, a node does not pace. */
  public void onNeighborWithoutPairs() {
    if (!isRateGiven() && !rate.hasSamples()) {
      rate = new RateEstimate(RateEstimate.UNLIMITED);
    }
  }

  public void setNeighbors(int count) {
    neighbors = count;
  }

  /** Learns the most nodes that a neighbour hears. They may all collide with this one there. */
  public void setCrowd(int count) {
    crowd = count;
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
    use(sent * (isFaster ? heardUnicast.airtimeNanos(bytes) : airtimeNanos(bytes)));
    heardBytes += (bytes - heardBytes) / LOSS_WINDOW_DATAGRAMS;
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
        && wasActiveWithin(beaconInterval.getAsLong())
        && !rate.wasSampledWithin(clock.nanos(), beaconInterval.getAsLong());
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
    AirBudget budget = facts.budget();
    return budget == null || rate.isUnlimited()
        ? rate.airtimeNanos(bytes)
        : budget.airtimeNanos(bytes);
  }

  /** Returns the airtime to allow for a datagram of unknown size. */
  public long fullAirtimeNanos() {
    return airtimeNanos(facts.isSlow() ? facts.maxDatagram() : Limits.DATAGRAM_BYTES);
  }

  /** Brings the gauges up to date, and warns once of a channel that stays full. */
  public void onBeaconInterval() {
    long now = clock.nanos();
    double load = (double) airtimeInInterval / Math.max(1, now - intervalBegan);
    airtimeInInterval = 0;
    intervalBegan = now;
    shownLoad = Math.min(100, Math.round(100 * load));
    show();
    fullIntervals = load >= 0.9 * targetLoad() ? fullIntervals + 1 : 0;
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
    return clock.nanos() - lostAt < RECENT_LOSS_BEACONS * beaconInterval.getAsLong();
  }

  RateEstimate rate() {
    return rate;
  }

  boolean isRateGiven() {
    return facts.budget() != null;
  }

  int neighbors() {
    return neighbors;
  }

  /** Returns how many bytes of frames a datagram should hold. */
  int preferredBytes() {
    double bytes =
        rate.bytesPerSecond() * beaconInterval.getAsLong() / 1e9 / DATAGRAMS_PER_INTERVAL;
    return (int) Math.max(MIN_PREFERRED_BYTES, Math.min(Limits.DATAGRAM_BYTES, bytes));
  }

  /** Returns the airtime of a typical small datagram. */
  public long slotNanos() {
    return airtimeNanos(facts.isSlow() ? (int) Math.max(SLOT_BYTES, heardBytes) : SLOT_BYTES);
  }

  /** Returns the contention window, which has room for a small datagram from every neighbour. */
  long windowNanos() {
    if (room.isInRoom()) {
      return room.cycleNanos();
    }
    return (long) (contenders() * slotNanos() / targetLoad());
  }

  /** Returns how long a node that uses just its fair share takes to earn that much airtime. */
  long fairWaitNanos(long airtimeNanos) {
    double beacons = (double) (neighbors + 1) * slotNanos() / beaconInterval.getAsLong();
    return (long)
        ((contenders() + 1) * airtimeNanos / Math.max(MIN_SHARED_LOAD, targetLoad() - beacons));
  }

  /** Tells whether datagrams for that neighbour, or with null for all, wait for a turn. */
  boolean isPaced(@Nullable Addressee to) {
    if (facts.isSlow()) {
      return true;
    }
    boolean isMulticast = to == null || to.isFallback();
    return isMulticast ? !rate.isUnlimited() : windowNanos() >= MIN_PACED_WINDOW_NANOS;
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
      long most = 4 * window + 8 * fullAirtimeNanos();
      long burst =
          facts.isSlow()
              ? (long) (SLOW_BURST_DATAGRAMS * fullAirtimeNanos() / targetLoad())
              : window;
      long level = Math.max(-burst, drainedAt - now) + (long) (airtimeNanos / targetLoad());
      drainedAt = now + Math.min(most, level);
      airtimeInInterval += airtimeNanos;
    }
  }

  /** Learns how long the node had to wait for a turn. */
  void onWaited(long nanos) {
    // Any longer wait was a pause of the process.
    long longest = 2 * fairWaitNanos(fullAirtimeNanos());
    waitNanos = (3 * roundNanos() + Math.min(nanos, longest)) / 4;
    waitedAt = clock.nanos();
  }

  /**
   * Returns how many others may want the channel. When more than half of all datagrams are lost,
   * they most likely collide with those of nodes that this one has not even heard yet.
   */
  private double contenders() {
    double excess = sentPerHeard / 2;
    return Math.max(neighbors, crowd - 1)
        * Math.max(1, Math.min(MAX_CROWD_FACTOR, excess * excess));
  }

  private void show() {
    double bits =
        rate.isUnlimited() || !(isRateGiven() || rate.hasSamples())
            ? 0
            : rate.bytesPerSecond() * Byte.SIZE;
    shownRate = Math.round(bits);
    shownBudget = Math.round(bits * targetLoad() / (neighbors + 1));
  }

  /** Returns the share of the channel that the neighbourhood aims to use. */
  double targetLoad() {
    return room.isInRoom() ? ROOM_TARGET_LOAD : facts.isSlow() ? SLOW_TARGET_LOAD : TARGET_LOAD;
  }
}
