package dev.earshot.lookup;

import dev.earshot.spi.Link;

/** Tells the links that are worth a shorter way from those that are a last resort. */
final class Links {
  private static final double MAX_GOOD_LOSS = 0.4;

  private Links() {}

  static boolean isGood(Link link) {
    return link.loss() <= MAX_GOOD_LOSS;
  }

  /** Returns 1 for a good link, and for any other the tries that a round trip takes. */
  static int cost(Link link) {
    double arrives = Math.max(0.1, 1 - link.loss());
    return isGood(link) ? 1 : (int) Math.ceil(1 / (arrives * arrives));
  }
}
