package dev.earshot.sim;

import static dev.earshot.sim.HitRateModel.require;

import java.util.OptionalInt;
import java.util.SplittableRandom;

/**
 * Predicts how the hit rate of a {@link HitRateModel} develops from a start, by default from empty
 * buffers. It follows the Markov chains of section 5.1 of Oliver Waldhorst's dissertation (2005),
 * which have too many states to be solved, and are sampled with a fixed seed.
 *
 * <p>Time counts in queries of each node: with one a minute, 60 are an hour. It is immutable.
 */
public final class WarmUpModel {
  private static final int MAX_QUERIES = 1_000_000;

  /** Early on, chance decides when a popular item takes off, so short runs are repeated. */
  private static final int MAX_RUNS = 32;

  private static final int QUERIES_IN_ALL_RUNS = 2_048;

  private final HitRateModel steady;
  private final BufferChain.Start start;
  private final boolean overhearing;

  WarmUpModel(HitRateModel steady, BufferChain.Start start, boolean overhearing) {
    this.steady = steady;
    this.start = start;
    this.overhearing = overhearing;
  }

  /**
   * Has all who hear an answer keep it, as {@code pdi} does over one hop. In 7DS the asker does.
   */
  public WarmUpModel withOverhearing() {
    return new WarmUpModel(steady, start, true);
  }

  /** Has buffers start full of any items, which is the worst of the full starts. */
  public WarmUpModel withBuffersFilledAtRandom() {
    return new WarmUpModel(steady, BufferChain.Start.AT_RANDOM, overhearing);
  }

  /** Has buffers start full of items drawn as queries draw them, which is the best. */
  public WarmUpModel withBuffersFilledByPopularity() {
    return new WarmUpModel(steady, BufferChain.Start.BY_POPULARITY, overhearing);
  }

  /**
   * Returns the hit rate at the start and after each further query of every node, so one more value
   * than that many. It takes time in proportion to the queries and to the nodes.
   *
   * @param queries up to a million
   */
  public double[] hitRates(int queries) {
    requireInRange("queries", queries);
    int runs = Math.max(1, Math.min(MAX_RUNS, QUERIES_IN_ALL_RUNS / Math.max(1, queries)));
    SplittableRandom random = new SplittableRandom(1);
    double[] rates = new double[queries + 1];
    for (int run = 0; run < runs; run++) {
      BufferChain chain =
          new BufferChain(steady, start, overhearing, BufferChain.MAX_BUFFERS, random);
      for (int i = 0; i <= queries; i++) {
        rates[i] += (i == 0 ? chain.hitRate() : chain.advance()) / runs;
      }
    }
    return rates;
  }

  /**
   * Returns the queries of each node after which the hit rate first reaches that value, or nothing
   * if it has not within the limit.
   *
   * @param limit up to a million
   */
  public OptionalInt queriesUntil(double hitRate, int limit) {
    require(hitRate >= 0 && hitRate <= 1, "hitRate", hitRate, "from 0 to 1");
    requireInRange("limit", limit);
    SplittableRandom random = new SplittableRandom(1);
    int runs = 0;
    long queries = 0;
    while (runs < MAX_RUNS && queries < QUERIES_IN_ALL_RUNS / 2) {
      BufferChain chain =
          new BufferChain(steady, start, overhearing, BufferChain.MAX_BUFFERS, random);
      int taken = 0;
      for (double rate = chain.hitRate(); rate < hitRate; rate = chain.advance()) {
        if (++taken > limit) {
          return OptionalInt.empty();
        }
      }
      queries += taken;
      runs++;
    }
    return OptionalInt.of((int) Math.round((double) queries / runs));
  }

  private static void requireInRange(String name, int queries) {
    require(queries >= 0 && queries <= MAX_QUERIES, name, queries, "from 0 to " + MAX_QUERIES);
  }
}
