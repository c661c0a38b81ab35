package dev.earshot.bench;

import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;

/** Curves on logarithmic axes, drawn as SVG. Each point is a mean over seeds. */
public final class Plot {
  private static final int WIDTH = 640;
  private static final int HEIGHT = 360;
  private static final int LEFT = 70;
  private static final int RIGHT = WIDTH - 30;
  private static final int TOP = 70;
  private static final int BOTTOM = HEIGHT - 50;
  private static final int LEGEND_STEP = 180;

  /** Okabe and Ito's colours, which readers with colour blindness can tell apart. */
  private static final List<String> COLOURS = List.of("#0072b2", "#d55e00", "#009e73");

  private final String title;
  private final String xLabel;
  private final String yLabel;
  private final double[] xs;
  private final Map<String, List<Summary>> curves = new LinkedHashMap<>();

  /** Creates one whose curves are measured at those values of x. */
  public Plot(String title, String xLabel, String yLabel, double... xs) {
    this.title = title;
    this.xLabel = xLabel;
    this.yLabel = yLabel;
    this.xs = xs.clone();
  }

  /** Measures one more curve, of three at most. */
  public Plot curve(String name, DoubleFunction<Summary> measure) {
    curves.put(name, DoubleStream.of(xs).mapToObj(measure).toList());
    return this;
  }

  public void print() {
    Table table =
        new Table(
            yLabel + ", by " + xLabel.toLowerCase(Locale.ROOT),
            DoubleStream.of(xs).mapToObj(x -> plain(BigDecimal.valueOf(x))).toList());
    curves.forEach(
        (name, points) -> table.row(name, points.stream().map(p -> p.format("%.1f")).toList()));
  }

  public Svg draw() {
    Summary ys = Summary.of(curves.values().stream().flatMap(List::stream).toList(), Summary::mean);
    Axis x = Axis.covering(xs[0], xs[xs.length - 1], 1, 2, 5);
    Axis y = Axis.covering(ys.min(), ys.max(), 1, 2, 5);
    Svg svg = new Svg(WIDTH, HEIGHT, title, LEFT, 24);
    drawAxes(svg, x, y);
    int index = 0;
    for (Map.Entry<String, List<Summary>> curve : curves.entrySet()) {
      drawCurve(svg, x, y, index++, curve.getKey(), curve.getValue());
    }
    return svg;
  }

  private void drawAxes(Svg svg, Axis x, Axis y) {
    x.ticks().forEach(tick -> svg.tick(left(x, tick.doubleValue()), TOP, BOTTOM, plain(tick)));
    for (BigDecimal tick : y.ticks()) {
      double at = top(y, tick.doubleValue());
      svg.add("<path d='M%d %.1fH%d' stroke='#ddd'/>", LEFT, at, RIGHT);
      svg.text(LEFT - 8, at + 4, "text-anchor='end'", plain(tick));
    }
    svg.text((LEFT + RIGHT) / 2.0, HEIGHT - 12, "text-anchor='middle'", xLabel);
    svg.text(-(TOP + BOTTOM) / 2.0, 20, "text-anchor='middle' transform='rotate(-90)'", yLabel);
  }

  private void drawCurve(Svg svg, Axis x, Axis y, int index, String name, List<Summary> points) {
    String colour = COLOURS.get(index);
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < xs.length; i++) {
      double left = left(x, xs[i]);
      double top = top(y, points.get(i).mean());
      line.append(String.format(Locale.ROOT, "%s%.1f %.1f", i == 0 ? "M" : "L", left, top));
      svg.add(
          "<circle cx='%.1f' cy='%.1f' r='3.5' fill='%s'><title>%s</title></circle>",
          left, top, colour, points.get(i).format("%.1f"));
    }
    int legend = LEFT + index * LEGEND_STEP;
    svg.add(
        "<path d='%sM%d 46h20' fill='none' stroke='%s' stroke-width='2'/>", line, legend, colour);
    svg.text(legend + 26, 50, "fill='" + colour + "'", name);
  }

  private static double left(Axis axis, double value) {
    return LEFT + axis.place(value) * (RIGHT - LEFT);
  }

  private static double top(Axis axis, double value) {
    return BOTTOM - axis.place(value) * (BOTTOM - TOP);
  }

  private static String plain(BigDecimal number) {
    return number.stripTrailingZeros().toPlainString();
  }
}
