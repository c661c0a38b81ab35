package dev.earshot.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/** The samples of one figure, such as its value for each seed. */
public final class Summary {
  private final List<Double> samples = new ArrayList<>();

  /** Returns one figure of each of the runs. */
  public static <T> Summary of(List<T> runs, ToDoubleFunction<T> figure) {
    Summary summary = new Summary();
    runs.stream().mapToDouble(figure).forEach(summary::add);
    return summary;
  }

  public void add(double sample) {
    samples.add(sample);
  }

  public int count() {
    return samples.size();
  }

  public DoubleStream samples() {
    return samples.stream().mapToDouble(Double::doubleValue);
  }

  public double mean() {
    return samples().summaryStatistics().getAverage();
  }

  public double min() {
    return samples().summaryStatistics().getMin();
  }

  public double max() {
    return samples().summaryStatistics().getMax();
  }

  public double median() {
    double[] sorted = samples().sorted().toArray();
    return (sorted[(count() - 1) / 2] + sorted[count() / 2]) / 2;
  }

  /** Returns the sample that has that many percent of all, fewer than 100, below it. */
  public double percentile(int percent) {
    return samples().sorted().toArray()[(int) ((long) count() * percent / 100)];
  }

  /** Returns the mean and, if they differ, the least and the greatest, each in that format. */
  public String format(String number) {
    return withRange(mean(), value -> Table.cell(number, value));
  }

  /** Returns the average given and, if they read differently, the least and the greatest. */
  public String withRange(double average, DoubleFunction<String> format) {
    String least = format.apply(min());
    String greatest = format.apply(max());
    return format.apply(average)
        + (least.equals(greatest) ? "" : " (" + least + "–" + greatest + ")");
  }
}
