package dev.earshot.bench;

import java.math.BigDecimal;
import java.util.List;

/** One thing that a study measures, with the range of values that meet its target. */
public record Figure(String name, double least, double most) {
  public static final List<String> COLUMNS = List.of("Figure", "Worst", "Target", "Met");

  public static Figure atMost(String name, double most) {
    return new Figure(name, Double.NEGATIVE_INFINITY, most);
  }

  public static Figure atLeast(String name, double least) {
    return new Figure(name, least, Double.POSITIVE_INFINITY);
  }

  /** Returns a figure without a target, of which less is better. */
  public static Figure cost(String name) {
    return atMost(name, Double.POSITIVE_INFINITY);
  }

  /** Returns a figure without a target, of which more is better. */
  public static Figure gain(String name) {
    return atLeast(name, 0);
  }

  /** Returns the cells under {@link #COLUMNS}. */
  public List<String> cells(Summary samples) {
    boolean moreIsBetter = Double.isFinite(least);
    double worst = moreIsBetter ? samples.min() : samples.max();
    if (least <= 0 && Double.isInfinite(most)) {
      return List.of(name, format(worst), "", "");
    }
    String target = moreIsBetter ? "at least " + format(least) : "at most " + format(most);
    return List.of(name, format(worst), target, worst >= least && worst <= most ? "yes" : "NO");
  }

  /** Writes a value with about three digits. An infinite one is a time that never came. */
  public static String format(double value) {
    if (Double.isInfinite(value)) {
      return "never";
    }
    String digits = Table.cell(value < 100 ? "%.3g" : "%.0f", value);
    return new BigDecimal(digits).stripTrailingZeros().toPlainString();
  }
}
