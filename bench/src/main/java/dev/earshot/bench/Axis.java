package dev.earshot.bench;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;

/**
 * A logarithmic axis.
 *
 * @param ticks rising, and at least two
 */
public record Axis(List<BigDecimal> ticks) {

  /**
   * Returns the shortest axis that holds both values, which must be above 0 and finite.
   *
   * @param steps the multiples of each power of ten that get a tick, rising from 1
   */
  public static Axis covering(double least, double greatest, int... steps) {
    if (!(least > 0 && Double.isFinite(greatest))) {
      throw new IllegalArgumentException("Cannot plot values from " + least + " to " + greatest);
    }
    List<BigDecimal> ticks = new ArrayList<>();
    for (int power = (int) Math.floor(Math.log10(least)); ; power++) {
      for (int step : steps) {
        BigDecimal tick = BigDecimal.valueOf(step).scaleByPowerOfTen(power);
        if (tick.doubleValue() <= least) {
          ticks.clear();
        }
        ticks.add(tick);
        if (tick.doubleValue() >= greatest && ticks.size() > 1) {
          return new Axis(ticks);
        }
      }
    }
  }

  /** Returns where the value lies, from 0 at the first tick to 1 at the last. */
  public double place(double value) {
    double first = ticks.get(0).doubleValue();
    return Math.log(value / first) / Math.log(ticks.get(ticks.size() - 1).doubleValue() / first);
  }
}
