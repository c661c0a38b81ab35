package dev.earshot.toolkit.radio;

import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.function.IntToLongFunction;

/**
 * What follows from a link's rate and duty: how fast a node may spend airtime, and how far apart
 * its beacons lie. The node and {@code earshot plan} both go by it.
 *
 * <p>The duty is held by a token bucket. No hour can hold more than the bucket's size and an hour's
 * refill, and those two add up to the duty.
 */
public final class AirBudget {
  /** The beacon interval on a link that is fast enough. */
  public static final long FAST_INTERVAL_NANOS = SECONDS.toNanos(2);

  /** The size of a beacon on a slow link, with the default providers and no network key. */
  public static final int BEACON_BYTES = 45;

  /** What a datagram is taken to cost besides its bytes: headers, preamble and channel access. */
  public static final int OVERHEAD_BYTES = 100;

  /**
   * The beacons of all who hear each other take this share, and leave some of a tenth to probes.
   */
  public static final double BEACON_LOAD = 0.07;

  /** Data stops while this share of the bucket is left. */
  public static final double RESERVE = 1.0 / 3;

  /** A node that starts does not know its crowd yet, so it always allows for this many. */
  private static final int MIN_CROWD = 7;

  private static final long HOUR_NANOS = MINUTES.toNanos(60);

  /** A modem may hold a datagram back, and so move it into a later hour. */
  private static final long MAX_HOLD_NANOS = MINUTES.toNanos(1);

  private static final double BURST_SHARE = 0.25;
  private static final double MAX_BURST_SHARE = 0.8;
  private static final int MIN_BURST_DATAGRAMS = 2;
  private static final int START_DATAGRAMS = 8;
  private static final double BEACON_SHARE_OF_DUTY = 1.0 / 3;

  /** Beacons never take more of the duty than this, or nothing else could be sent. */
  private static final double MAX_BEACON_SHARE_OF_DUTY = 0.5;

  private final IntToLongFunction airtime;
  private final double duty;
  private final long burstNanos;
  private final long fullNanos;

  /**
   * Takes the airtime of a datagram by its size, the duty, and the size of the largest datagram.
   *
   * @throws IllegalArgumentException if the duty has no room for two of the largest in an hour
   */
  public AirBudget(IntToLongFunction airtime, double duty, int maxDatagram) {
    this.airtime = airtime;
    this.duty = duty;
    fullNanos = airtime.applyAsLong(maxDatagram);
    long least = MIN_BURST_DATAGRAMS * fullNanos;
    burstNanos = Math.max(least, (long) (BURST_SHARE * duty * HOUR_NANOS));
    if (hasDuty() && least > MAX_BURST_SHARE * duty * HOUR_NANOS) {
      throw new IllegalArgumentException(
          "A duty of %s%% allows %s s of airtime an hour, and one datagram of %d bytes takes %s s. Earshot needs a faster rate, or a duty of %s%% or more."
              .formatted(
                  brief(100 * duty),
                  brief(duty * HOUR_NANOS / 1e9),
                  maxDatagram,
                  brief(fullNanos / 1e9),
                  brief(101 * least / MAX_BURST_SHARE / HOUR_NANOS)));
    }
  }

  /** Returns the airtime on a link of which only the rate is known. */
  public static IntToLongFunction airtimeAt(long bitsPerSecond) {
    return bytes -> (long) ((bytes + OVERHEAD_BYTES) * (Byte.SIZE * 1e9) / bitsPerSecond);
  }

  /** Reads a duty such as {@code 1%} or {@code 0.01}, as a setting's parser does. */
  public static double parseDuty(String text) {
    String number = text.replaceFirst(" ?%$", "");
    double duty =
        number.matches("\\d{1,3}(\\.\\d{1,9})?")
            ? Double.parseDouble(number) / (text.endsWith("%") ? 100 : 1)
            : 0;
    // A bare 1 is more likely meant as 1% than as no limit, and the mistake would be illegal.
    if (duty <= 0 || duty > 1 || (duty == 1 && !text.endsWith("%"))) {
      throw new IllegalArgumentException(
          "expected a share of the time above 0% and up to 100%, such as 1% or 10%");
    }
    return duty;
  }

  public long airtimeNanos(int bytes) {
    return airtime.applyAsLong(bytes);
  }

  public boolean hasDuty() {
    return duty < 1;
  }

  /** Returns the airtime that a node which has rested may spend at once. */
  public long burstNanos() {
    return burstNanos;
  }

  /**
   * Returns what the bucket holds at first. A node cannot know what its last run has sent, so that
   * is just the reserve and enough to meet the neighbours.
   */
  public long startNanos() {
    return Math.min(burstNanos, (long) (RESERVE * burstNanos) + START_DATAGRAMS * fullNanos);
  }

  /** Returns the share of the time in which a node may go on sending for ever. */
  public double sustainedShare() {
    return hasDuty() ? (duty * HOUR_NANOS - burstNanos) / (HOUR_NANOS + MAX_HOLD_NANOS) : 1;
  }

  /** Returns the interval for beacons of that size, among so many nodes that hear each other. */
  public long beaconIntervalNanos(int crowd, int beaconBytes) {
    long beacon = airtimeNanos(beaconBytes);
    double byChannel = Math.max(MIN_CROWD, crowd) * beacon / BEACON_LOAD;
    double byDuty = beacon / (BEACON_SHARE_OF_DUTY * sustainedShare());
    return Math.max(FAST_INTERVAL_NANOS, (long) Math.max(byChannel, byDuty));
  }

  /** Returns the least interval that the duty allows beacons of that size, whatever is set. */
  public long leastIntervalNanos(int beaconBytes) {
    return hasDuty()
        ? (long) (airtimeNanos(beaconBytes) / (MAX_BEACON_SHARE_OF_DUTY * sustainedShare()))
        : 0;
  }

  private static String brief(double number) {
    return new BigDecimal(number, new MathContext(3)).stripTrailingZeros().toPlainString();
  }
}
