package dev.earshot.core.link;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.spi.Setting;
import dev.earshot.toolkit.mesh.LinkQuality;
import dev.earshot.toolkit.time.Backoff;
import java.time.Duration;

/** How long link sensing waits and how often it tries. Every time scales with the beacon's. */
public record LinkTiming(long intervalNanos) {
  public static final Setting<Duration> BEACON_INTERVAL =
      Setting.duration("beacon.interval", "2s", "100ms", "25s");

  /** The unit in which a beacon states its interval. */
  static final long INTERVAL_UNIT_NANOS = MILLISECONDS.toNanos(100);

  /** Challenges to a stranger, before they slow down to one in a few beacons. */
  static final int FIRST_CHALLENGES = 6;

  /** Challenges to a stranger that has shown that it hears us. */
  static final int CHALLENGES_ONCE_HEARD = 32;

  private static final int MIN_PROBES = 10;
  private static final int MAX_PROBES = 160;
  private static final double FALSE_LOSS_CHANCE = 1e-5;

  /** Returns the silence after which a neighbour with that interval has missed two beacons. */
  static long silenceNanos(long theirInterval) {
    return theirInterval * 21 / 10;
  }

  /** Returns the greatest delay of a beacon. Delays do not add up from one beacon to the next. */
  public long beaconJitterNanos() {
    return intervalNanos / 20;
  }

  long probeSpacingNanos() {
    return Math.max(MILLISECONDS.toNanos(20), intervalNanos * 3 / 80);
  }

  /** Returns the time between two probes of a silent neighbour, on a channel with those times. */
  long probeSpacingNanos(long datagramNanos, long roundNanos) {
    return Math.max(
        probeSpacingNanos(), Math.min(intervalNanos, Math.max(datagramNanos, roundNanos)));
  }

  /**
   * Returns the wait for an echo after that many tries. It backs off as far as the channel is slow.
   * On a fast one the tries cost nothing, and are needed at a steady pace to get across loss.
   */
  long echoSpacingNanos(long roundNanos, int tries) {
    long backedOff = new Backoff(2 * roundNanos, 6 * roundNanos, 1.4).delayNanos(tries);
    return Math.max(probeSpacingNanos(), backedOff);
  }

  /** Returns how long answers are gathered into one datagram: longer among more neighbours. */
  long answerJitterNanos(int neighbors) {
    return Math.min(probeSpacingNanos() / 3, MILLISECONDS.toNanos(2 + neighbors));
  }

  /**
   * Returns the window in which a newcomer's neighbours challenge it. The first one makes it known
   * to the rest, so it should have the air to itself.
   */
  long challengeJitterNanos(int neighbors) {
    return Math.min(2 * probeSpacingNanos(), MILLISECONDS.toNanos(5L * neighbors));
  }

  /** Returns how many probes a live link with that loss would almost never leave unanswered. */
  static int probes(double loss) {
    double needed = new LinkQuality(loss).triesFor(FALSE_LOSS_CHANCE);
    return (int) Math.max(MIN_PROBES, Math.min(MAX_PROBES, needed));
  }
}
