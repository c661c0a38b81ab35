package dev.earshot.sim;

import static dev.earshot.sim.HitRateModel.require;

import java.util.stream.IntStream;

/**
 * Bounds the walks of {@code valley-walk}, after sections 3.3 and 3.5 of Minho Shin's dissertation
 * (2007). It takes every node to have the same number of neighbours. Where they differ, each method
 * says which number to give. For the mode {@code kd} Shin takes hops as independent, so those
 * figures are close to a bound but not strictly one. It is immutable.
 */
public final class WalkModel {
  /** A walk to a minimum is longer than this with a chance below 1 in 20 factorial. */
  private static final int MAX_HOPS_TO_MINIMUM = 20;

  private final int nodes;
  private final double neighbors;

  private WalkModel(int nodes, double neighbors) {
    this.nodes = nodes;
    this.neighbors = neighbors;
  }

  /** Returns the model of a connected network of so many nodes, each with so many neighbours. */
  public static WalkModel of(int nodes, double neighbors) {
    require(nodes >= 1, "nodes", nodes, "at least 1");
    require(neighbors >= 0 && neighbors < nodes, "neighbors", neighbors, "from 0 to nodes - 1");
    return new WalkModel(nodes, neighbors);
  }

  /**
   * Returns the expected local minima of a key, which are its copies in the mode {@code lm}
   * (equation 3.1). It is an upper bound with the fewest neighbours that any node has.
   */
  public double localMinima() {
    return nodes / (neighbors + 1);
  }

  /**
   * Returns the chance that a walk has not met a local minimum after so many hops (equation 3.12).
   * It is an upper bound with the most neighbours that any node has.
   */
  public double chanceBeyondMinimum(int hops) {
    require(hops >= 0, "hops", hops, "at least 0");
    double chance = 1;
    for (long step = 1; step <= hops + 1L && chance > 0; step++) {
      chance *= neighbors / (step * neighbors + 1);
    }
    return chance;
  }

  /** Returns the mean hops to a local minimum, by the same bound. */
  public double meanHopsToMinimum() {
    return IntStream.range(0, MAX_HOPS_TO_MINIMUM).mapToDouble(this::chanceBeyondMinimum).sum();
  }

  /**
   * Returns the chance that a walk in the mode {@code kd} has not met one of so many holders after
   * so many hops (theorem 3.5.7). Each hop is taken to show new neighbours only, so give the fewest
   * that any node has, or the number that a hop adds.
   */
  public double chanceBeyondHolder(int copies, int hops) {
    require(copies >= 1 && copies <= nodes, "copies", copies, "from 1 to " + nodes);
    require(hops >= 0, "hops", hops, "at least 0");
    // The sum of lemma 3.5.6 as one product: that all holders are nearer than every neighbour.
    double missEachHop = 1;
    for (int i = 0; i < copies; i++) {
      missEachHop *= (nodes - i) / (nodes + neighbors - i);
    }
    return (1 - copies / (nodes + 1.0)) * StrictMath.pow(missEachHop, hops);
  }

  /**
   * Returns the fewest copies with which that share of the walks in the mode {@code kd} end within
   * so many hops, or else the number of nodes.
   */
  public int copiesFor(int hops, double share) {
    require(hops >= 0, "hops", hops, "at least 0");
    require(share >= 0 && share <= 1, "share", share, "from 0 to 1");
    int low = 1;
    int high = nodes;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (share < 1 && chanceBeyondHolder(middle, hops) <= 1 - share) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }
}
