package dev.earshot.cli.plan;

import dev.earshot.sim.HitRateModel;
import dev.earshot.sim.WalkModel;
import java.util.OptionalInt;

/**
 * What models expect of lookups on a field. docs/guides/planning.md explains them.
 *
 * @param loss of each link
 * @param items the keys that lookups ask for
 * @param zipf the key of rank k is wanted as k to the minus this
 * @param cache the entries that a node keeps
 */
record LookupForecast(SquareField field, double loss, int items, double zipf, int cache) {
  /** Caches count as warm at this share of the hit rate of full ones. */
  static final double WARM_SHARE = 0.9;

  /** The lookups of each node for which the warming is followed. */
  static final int MAX_WARM_UP_LOOKUPS = 5_000;

  /** The share of the walks that should end within the wanted hops. */
  static final double WALK_SHARE = 0.95;

  /** The share of a neighbour's range that lies outside a node's own, on average. */
  private static final double UNSHARED_COVERAGE = 3 * Math.sqrt(3) / (4 * Math.PI);

  /** Random waypoints crowd the middle, as if the square's side were so many times shorter. */
  private static final double WAYPOINT_CROWDING = 1.2;

  /**
   * Returns the share of one-hop lookups that find their item, among walking nodes with full
   * caches. Waldhorst's model has independent caches, but neighbours overhear the same answers, so
   * each counts only for what it hears beyond the asker's range.
   */
  double hitRate() {
    return caches(UNSHARED_COVERAGE).hitRate();
  }

  /** Returns the lookups of each node after which caches that began empty have that hit rate. */
  OptionalInt lookupsUntil(double hitRate) {
    return caches(1).warmUp().withOverhearing().queriesUntil(hitRate, MAX_WARM_UP_LOOKUPS);
  }

  /** Returns the model of walks to local minima. */
  WalkModel minima() {
    return WalkModel.of(field.nodes(), field.neighbors());
  }

  /** Returns the holders that a key needs in the mode kd. A hop shows only some new neighbours. */
  int copiesFor(int hops) {
    return WalkModel.of(field.nodes(), field.neighbors() * UNSHARED_COVERAGE)
        .copiesFor(hops, WALK_SHARE);
  }

  private HitRateModel caches(double usefulShare) {
    double coverage =
        new SquareField(field.nodes(), field.side() / WAYPOINT_CROWDING, field.range()).coverage();
    double useful = coverage * usefulShare * (1 - loss) * (1 - loss);
    return HitRateModel.of(field.nodes(), useful, items, zipf, cache);
  }
}
