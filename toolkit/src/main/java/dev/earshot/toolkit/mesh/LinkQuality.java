package dev.earshot.toolkit.mesh;

import dev.earshot.spi.Link;

/**
 * What follows from a link's loss. A node measures only the direction towards itself, and assumes
 * the same for the other.
 *
 * @param loss the share of datagrams that do not arrive, from 0 to 1
 */
public record LinkQuality(double loss) {
  /** A worse link counts as this bad, which keeps costs and tries finite. */
  private static final double MAX_LOSS = 0.9;

  public static LinkQuality of(Link link) {
    return new LinkQuality(link.loss());
  }

  /** Returns the chance that a datagram and its answer both arrive. */
  public double roundTripChance() {
    double delivery = 1 - Math.min(MAX_LOSS, loss);
    return delivery * delivery;
  }

  /** Returns the expected transmission count (ETX) of a datagram and its acknowledgement. */
  public double etx() {
    return 1 / roundTripChance();
  }

  /** Returns the number of tries that all go unanswered with just that chance. */
  public double triesFor(double missChance) {
    return Math.log(missChance) / Math.log(1 - roundTripChance());
  }

  /**
   * Returns how many unacknowledged sends, up to a limit, are all lost with that chance at most.
   */
  public int sendsFor(double missChance, int limit) {
    int sends = 1;
    while (sends < limit && Math.pow(loss, sends) > missChance) {
      sends++;
    }
    return sends;
  }
}
