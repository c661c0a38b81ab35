package dev.earshot.bench.neighbors;

import dev.earshot.bench.Table;
import java.util.List;
import java.util.stream.IntStream;

/** Chances against what came true: their Brier score, and their calibration in bins of 0.1. */
final class Calibration {
  static final List<String> COLUMNS = List.of("Bins of 200 or more", "Worst: said, came true");

  private static final int BINS = 10;
  private static final int ENOUGH_CASES = 200;

  private final long[] cases = new long[BINS];
  private final long[] cameTrue = new long[BINS];
  private final double[] said = new double[BINS];
  private double squaredError;

  void add(double chance, boolean outcome) {
    int bin = Math.min(BINS - 1, (int) (chance * BINS));
    cases[bin]++;
    cameTrue[bin] += outcome ? 1 : 0;
    said[bin] += chance;
    double error = (outcome ? 1 : 0) - chance;
    squaredError += error * error;
  }

  double brierScore() {
    return squaredError / IntStream.range(0, BINS).mapToLong(bin -> cases[bin]).sum();
  }

  /** Returns the cells for {@link #COLUMNS}. */
  List<String> summary() {
    List<Integer> full = fullBins();
    String worst =
        full.stream().max((a, b) -> Double.compare(gap(a), gap(b))).map(this::describe).orElse("–");
    return List.of("" + full.size(), worst);
  }

  /** Returns a cell for each bin, which is empty if the bin has too few cases. */
  List<String> bins() {
    return IntStream.range(0, BINS)
        .mapToObj(bin -> cases[bin] < ENOUGH_CASES ? "" : describe(bin) + " (" + cases[bin] + ")")
        .toList();
  }

  private List<Integer> fullBins() {
    return IntStream.range(0, BINS).filter(bin -> cases[bin] >= ENOUGH_CASES).boxed().toList();
  }

  private double gap(int bin) {
    return Math.abs(said[bin] - cameTrue[bin]) / cases[bin];
  }

  private String describe(int bin) {
    return Table.cell("%.2f, ", said[bin] / cases[bin])
        + Table.cell("%.2f", (double) cameTrue[bin] / cases[bin]);
  }
}
