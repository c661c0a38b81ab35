package dev.earshot.sim;

import static dev.earshot.sim.HitRateModel.require;

/**
 * Predicts the false presence of a Bloom filter of a fixed size, after section 3.2 of Tran Thi Minh
 * Chau's dissertation (2009). It is immutable.
 */
public final class FilterModel {
  private final int cells;
  private final int nodes;

  private FilterModel(int cells, int nodes) {
    this.cells = cells;
    this.nodes = nodes;
  }

  /** Returns the model of a filter with so many cells, in which so many nodes are announced. */
  public static FilterModel of(int cells, int nodes) {
    require(cells >= 1, "cells", cells, "at least 1");
    require(nodes >= 1, "nodes", nodes, "at least 1");
    return new FilterModel(cells, nodes);
  }

  /** Returns the share of the cells that are set, if each node sets so many. */
  public double filled(int hashes) {
    require(hashes >= 1, "hashes", hashes, "at least 1");
    return -StrictMath.expm1((double) hashes * nodes * StrictMath.log1p(-1.0 / cells));
  }

  /** Returns the chance that an unknown id is called present (equation 3.3). */
  public double falsePresence(int hashes) {
    return StrictMath.pow(filled(hashes), hashes);
  }

  /**
   * Returns the number of hashes with the least false presence: the better of the whole numbers
   * beside cells × ln 2 ÷ nodes (equation 3.10).
   */
  public int bestHashes() {
    int below = (int) Math.max(1, cells * StrictMath.log(2) / nodes);
    return logOfFalsePresence(below + 1) < logOfFalsePresence(below) ? below + 1 : below;
  }

  /** In a large filter the chance itself is too small for a double. */
  private double logOfFalsePresence(int hashes) {
    return hashes * StrictMath.log(filled(hashes));
  }
}
