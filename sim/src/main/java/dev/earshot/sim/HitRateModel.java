package dev.earshot.sim;

import java.util.Arrays;

/**
 * Predicts the steady hit rate of moving nodes that ask their direct neighbours for items and keep
 * what they get in LRU buffers, as in 7DS. It follows section 5.2 of Oliver Waldhorst's
 * dissertation (2005), which extends Dan and Towsley's analysis of one buffer.
 *
 * <p>It takes the buffers to be independent, and a node to have new neighbours at each query. It is
 * immutable.
 */
public final class HitRateModel {
  private static final int MAX_ROUNDS = 500;
  private static final double TOLERANCE = 1e-5;

  private enum Supply {
    ONE_NODE,
    BY_POPULARITY,
    FIXED_STATIONS,
    MOBILE_STATIONS
  }

  private record Setup(int nodes, double coverage, int items, double zipf, int buffer) {}

  private final Setup setup;
  private final Supply supply;
  private final int stations;
  private final double awake;
  private final int attempts;
  private final double[] popularity;

  private HitRateModel(Setup setup, Supply supply, int stations, double awake, int attempts) {
    this.setup = setup;
    this.supply = supply;
    this.stations = stations;
    this.awake = awake;
    this.attempts = attempts;
    popularity = new double[setup.items];
    Arrays.setAll(popularity, k -> StrictMath.pow(k + 1, -setup.zipf));
    double sum = Arrays.stream(popularity).sum();
    Arrays.setAll(popularity, k -> popularity[k] / sum);
  }

  /**
   * Returns the model of a network in which each item comes from one of the nodes.
   *
   * @param nodes how many ask and answer
   * @param coverage the chance that a given other node is in range, about the area that a radio
   *     covers over the whole area
   * @param items how many there are, each under its own key
   * @param zipf the item of rank k is asked for in proportion to k to the minus this
   * @param buffer how many items a node keeps
   */
  public static HitRateModel of(int nodes, double coverage, int items, double zipf, int buffer) {
    require(nodes >= 1, "nodes", nodes, "at least 1");
    require(coverage >= 0 && coverage <= 1, "coverage", coverage, "from 0 to 1");
    require(items >= 1, "items", items, "at least 1");
    require(zipf >= 0 && zipf <= 10, "zipf", zipf, "from 0 to 10");
    require(buffer >= 0, "buffer", buffer, "at least 0");
    Setup setup = new Setup(nodes, coverage, items, zipf, Math.min(buffer, items));
    return new HitRateModel(setup, Supply.ONE_NODE, 0, 1, 1);
  }

  /** Has an item come from a share of the nodes equal to its share of queries, one at least. */
  public HitRateModel withOriginsByPopularity() {
    return new HitRateModel(setup, Supply.BY_POPULARITY, 0, awake, attempts);
  }

  /** Has all items come from so many fixed infostations, whose ranges do not overlap. */
  public HitRateModel withFixedInfostations(int count) {
    require(count >= 1, "count", count, "at least 1");
    return new HitRateModel(setup, Supply.FIXED_STATIONS, count, awake, attempts);
  }

  /** Has all items come from so many infostations that move as the nodes do. */
  public HitRateModel withMobileInfostations(int count) {
    require(count >= 1, "count", count, "at least 1");
    return new HitRateModel(setup, Supply.MOBILE_STATIONS, count, awake, attempts);
  }

  /** Has nodes answer only for this share of the time. Infostations stay awake. */
  public HitRateModel withPowerSaving(double shareAwake) {
    require(shareAwake >= 0 && shareAwake <= 1, "shareAwake", shareAwake, "from 0 to 1");
    return new HitRateModel(setup, supply, stations, shareAwake, attempts);
  }

  /** Has a node ask up to so many times in all, among new neighbours each time. */
  public HitRateModel withAttempts(int attempts) {
    require(attempts >= 1, "attempts", attempts, "at least 1");
    return new HitRateModel(setup, supply, stations, awake, attempts);
  }

  /** Returns the model of how this network's hit rate rises from empty buffers. */
  public WarmUpModel warmUp() {
    return new WarmUpModel(this, BufferChain.Start.EMPTY, false);
  }

  /**
   * Returns the share of queries that find their item. It takes items times buffer steps a round.
   */
  public double hitRate() {
    double[] held = new double[setup.items];
    Arrays.fill(held, (double) setup.buffer / held.length);
    double change = 1;
    for (int round = 0; round < MAX_ROUNDS && change > TOLERANCE; round++) {
      double[] next = fillBuffer(held);
      change = 0;
      for (int k = 0; k < held.length; k++) {
        change = Math.max(change, Math.abs(next[k] - held[k]));
      }
      held = next;
    }
    double hits = 0;
    for (int k = 0; k < held.length; k++) {
      double miss = StrictMath.pow(missAround(k, held[k]), attempts);
      hits += popularity[k] * (1 - (1 - held[k]) * notOwn(k) * miss);
    }
    return hits;
  }

  /**
   * Returns the chance that a buffer holds each item, given that chance for all other buffers.
   * Position by position, an item is there in proportion to the rate at which it enters above.
   */
  private double[] fillBuffer(double[] held) {
    int items = held.length;
    double[] miss = new double[items];
    double[] demand = new double[items];
    for (int k = 0; k < items; k++) {
      double around = missAround(k, held[k]);
      miss[k] = notOwn(k) * around;
      demand[k] = popularity[k] * expectedAttempts((1 - held[k]) * notOwn(k), around);
    }
    double askers = listeners();
    double[] above = new double[items];
    double[] rate = new double[items];
    for (int position = 0; position < setup.buffer; position++) {
      double total = 0;
      for (int k = 0; k < items; k++) {
        double below = Math.max(0, held[k] - above[k]);
        double fetched = (1 - above[k] - below) * (1 - miss[k]);
        rate[k] = demand[k] * (fetched + below * (1 + askers));
        total += rate[k];
      }
      for (int k = 0; k < items && total > 0; k++) {
        above[k] = Math.min(1, above[k] + rate[k] / total);
      }
    }
    return above;
  }

  /** Returns the attempts that a query takes on average, if the node lacks the item that often. */
  private double expectedAttempts(double lacks, double miss) {
    double repeats =
        miss == 1 ? attempts - 1 : (1 - StrictMath.pow(miss, attempts - 1)) / (1 - miss);
    return 1 + lacks * miss * repeats;
  }

  /** Returns the chance that the asker is not itself an origin of the item. */
  double notOwn(int item) {
    return 1 - origins(item) / setup.nodes;
  }

  /** Returns the chance that neither an origin nor a buffer nearby supplies the item. */
  private double missAround(int item, double held) {
    return noOrigin(item) * StrictMath.pow(1 - setup.coverage * awake * held, setup.nodes - 1);
  }

  /** Returns the chance that no origin of the item hears a query. */
  double noOrigin(int item) {
    return switch (supply) {
      case FIXED_STATIONS -> Math.max(0, 1 - stations * setup.coverage);
      case MOBILE_STATIONS -> StrictMath.pow(1 - setup.coverage, stations);
      case ONE_NODE, BY_POPULARITY -> StrictMath.pow(1 - setup.coverage * awake, origins(item));
    };
  }

  /** Returns how many nodes hear a query, on average. */
  double listeners() {
    return (setup.nodes - 1) * setup.coverage * awake;
  }

  int nodes() {
    return setup.nodes;
  }

  int items() {
    return setup.items;
  }

  int buffer() {
    return setup.buffer;
  }

  int attempts() {
    return attempts;
  }

  double popularity(int item) {
    return popularity[item];
  }

  /** Returns how many of the nodes publish the item. */
  private double origins(int item) {
    return switch (supply) {
      case ONE_NODE -> 1;
      case BY_POPULARITY -> Math.ceil(popularity[item] * setup.nodes);
      case FIXED_STATIONS, MOBILE_STATIONS -> 0;
    };
  }

  static void require(boolean holds, String name, Number value, String range) {
    if (!holds) {
      throw new IllegalArgumentException(name + " must be " + range + ", not " + value);
    }
  }
}
