package dev.earshot.core.link;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.core.config.LinkFacts;
import dev.earshot.toolkit.mesh.LinkQuality;
import dev.earshot.toolkit.time.Backoff;

/** How long link sensing waits and how often it tries. Every time scales with the beacon's. */
public final class LinkTiming {

  /** Challenges to a stranger, before they slow down to one in a few beacons. */
  static final int FIRST_CHALLENGES = 6;

  /** Challenges to a stranger that has shown that it hears us. */
  static final int CHALLENGES_ONCE_HEARD = 32;

  private static final int MAX_HEAD_START_MILLIS = 10;

  private static final int MIN_PROBES = 10;
  private static final int MAX_PROBES = 160;
  private static final double FALSE_LOSS_CHANCE = 1e-5;

  /** On a slow link the missed beacons have told most of it, and each probe is dear. */
  private static final int MIN_SLOW_PROBES = 6;

  private static final double SLOW_FALSE_LOSS_CHANCE = 1e-3;

  private final BeaconInterval interval;

  public LinkTiming(BeaconInterval interval) {
    this.interval = interval;
  }

  public BeaconInterval interval() {
    return interval;
  }

  public long intervalNanos() {
    return interval.nanos();
  }

  public LinkFacts facts() {
    return interval.facts();
  }

  /**
   * Returns the silence after which a neighbour with that interval has missed two beacons. On a
   * slow link it is four, since collisions often take two.
   */
  long silenceNanos(long theirInterval) {
    return theirInterval * (facts().isSlow() ? 46 : 21) / 10;
  }

  long probeSpacingNanos() {
    return Math.max(MILLISECONDS.toNanos(20), intervalNanos() * 3 / 80);
  }

  /** Returns the time between two probes of a silent neighbour, on a channel with those times. */
  long probeSpacingNanos(long datagramNanos, long roundNanos) {
    long least = facts().isSlow() ? intervalNanos() / 4 : probeSpacingNanos();
    return Math.max(least, Math.min(intervalNanos(), Math.max(datagramNanos, roundNanos)));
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

  /**
   * Returns how long the others leave a lone newcomer's first handshake alone. It is short among
   * few, since the one who should begin may then well be out of the newcomer's range.
   */
  long headStartNanos(int neighbors) {
    return MILLISECONDS.toNanos(Math.min(MAX_HEAD_START_MILLIS, neighbors));
  }

  /** Returns how many probes a live link with that loss would almost never leave unanswered. */
  int probes(double loss) {
    boolean isSlow = facts().isSlow();
    double needed =
        new LinkQuality(loss).triesFor(isSlow ? SLOW_FALSE_LOSS_CHANCE : FALSE_LOSS_CHANCE);
    return (int) Math.max(isSlow ? MIN_SLOW_PROBES : MIN_PROBES, Math.min(MAX_PROBES, needed));
  }
}
