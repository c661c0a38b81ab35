package dev.earshot.bench;

import java.util.Arrays;
import java.util.random.RandomGenerator;

/** Draws ranks from 1 up, rank k in proportion to k to the minus the exponent. */
public final class Zipf {
  private final double[] cumulative;

  public Zipf(int ranks, double exponent) {
    cumulative = new double[ranks];
    Arrays.setAll(cumulative, k -> StrictMath.pow(k + 1, -exponent));
    for (int k = 1; k < ranks; k++) {
      cumulative[k] += cumulative[k - 1];
    }
  }

  public int draw(RandomGenerator random) {
    int at = Arrays.binarySearch(cumulative, random.nextDouble(cumulative[cumulative.length - 1]));
    return at < 0 ? -at : at + 1;
  }

  public double share(int rank) {
    double before = rank == 1 ? 0 : cumulative[rank - 2];
    return (cumulative[rank - 1] - before) / cumulative[cumulative.length - 1];
  }
}
