package dev.earshot.bench;

import java.util.DoubleSummaryStatistics;
import java.util.Locale;

/** One figure over several seeds. */
public final class Spread {
  private final DoubleSummaryStatistics values = new DoubleSummaryStatistics();

  public void add(double value) {
    values.accept(value);
  }

  public double mean() {
    return values.getAverage();
  }

  /** Returns the mean and, if they differ, the least and the greatest, each in that format. */
  public String format(String number) {
    String least = String.format(Locale.ROOT, number, values.getMin());
    String greatest = String.format(Locale.ROOT, number, values.getMax());
    String mean = String.format(Locale.ROOT, number, mean());
    return least.equals(greatest) ? mean : mean + " (" + least + "–" + greatest + ")";
  }
}
