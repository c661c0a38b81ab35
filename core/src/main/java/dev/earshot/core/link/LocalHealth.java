package dev.earshot.core.link;

/**
 * Tells when a neighbour's silence is more likely this node's own fault, as Lifeguard does (Dadgar,
 * Phillips and Currey, 2018). The node then waits longer before it probes.
 */
final class LocalHealth {
  /** With fewer links, all of them falling silent is no surprise. */
  private static final int MIN_LINKS_FOR_OUTAGE = 4;

  /** An outage is ridden out for this many beacon intervals beyond the usual silence. */
  private static final int OUTAGE_INTERVALS = 3;

  /** A host that makes this node's timers late does the same to neighbours that run on it. */
  private static final int LATENESS_FACTOR = 4;

  private final long intervalNanos;
  private long latenessNanos;
  private long outageSeenAt;

  LocalHealth(long intervalNanos, long now) {
    this.intervalNanos = intervalNanos;
    outageSeenAt = now - 2 * intervalNanos;
  }

  /** Learns how late a beacon's timer ran. Earlier lateness fades by a quarter each time. */
  void onBeaconTimer(long lateNanos) {
    latenessNanos = Math.max(Math.min(lateNanos, intervalNanos), latenessNanos * 3 / 4);
  }

  /** Learns how many of the links have missed a beacon. */
  void onSilence(int silentLinks, int links, long now) {
    if (links >= MIN_LINKS_FOR_OUTAGE && 4 * silentLinks >= 3 * links) {
      outageSeenAt = now;
    }
  }

  /** Returns how much longer than usual a neighbour may be silent. */
  long extraSilenceNanos(long now) {
    // After an outage it takes an interval until every neighbour has had a beacon to send.
    boolean inOutage = now - outageSeenAt <= intervalNanos * 5 / 4;
    return Math.max(
        inOutage ? OUTAGE_INTERVALS * intervalNanos : 0, LATENESS_FACTOR * latenessNanos);
  }
}
