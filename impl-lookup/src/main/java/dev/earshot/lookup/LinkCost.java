package dev.earshot.lookup;

import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.LinkQuality;

/**
 * Tells good links, which routes may use as shortcuts, from lossy ones, which are a last resort.
 */
public final class LinkCost {
  private static final double MAX_GOOD_LOSS = 0.4;
  private static final int MAX_COST = 100;

  private LinkCost() {}

  public static boolean isGood(Link link) {
    return link.loss() <= MAX_GOOD_LOSS;
  }

  /** Returns 1 for a good link, and for any other its expected transmission count. */
  static int cost(Link link) {
    return isGood(link) ? 1 : Math.min(MAX_COST, (int) Math.ceil(LinkQuality.of(link).etx()));
  }
}
