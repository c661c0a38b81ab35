package dev.earshot.toolkit.mesh;

/**
 * Tells for how long one neighbour's digest has differed from this node's. Digests differ for a
 * moment whenever a change passes, so only a difference that lasts is worth a repair.
 */
public final class DigestMonitor {
  private int rounds;
  private long differsSince;
  private long lastRoundAt;

  /** Notes that the digests are equal. */
  public void onMatch() {
    rounds = 0;
  }

  /** Notes a difference. It counts as a further round if the last began longer ago than given. */
  public void onMismatch(long now, long roundNanos) {
    if (rounds == 0) {
      differsSince = now;
    }
    if (rounds == 0 || now - lastRoundAt > roundNanos) {
      rounds++;
      lastRoundAt = now;
    }
  }

  /** Returns the rounds in a row in which the digests have differed; 0 while they match. */
  public int rounds() {
    return rounds;
  }

  /** Returns when the latest difference was first seen. */
  public long differsSince() {
    return differsSince;
  }
}
