package dev.earshot.bench.peers;

import dev.earshot.bench.Axis;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Svg;
import dev.earshot.bench.peers.Report.Case;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Draws one measure as SVG: a panel for each network, a row for each contender, and on a
 * logarithmic scale each median with its range, without loss and with it.
 */
final class RangeChart {
  private static final int LABELS = 130;
  private static final int PANEL = 230;
  private static final int GAP = 40;
  private static final int TOP = 58;
  private static final int ROW = 24;
  private static final String LOSSLESS = "#1565c0";
  private static final String LOSSY = "#e07000";

  private final Samples samples;
  private final Measure measure;
  private final List<Contender> rows;
  private final List<Network> networks;
  private final Axis axis;
  private final int width;
  private final Svg svg;

  static void drawAll(Samples samples, Path folder) throws IOException {
    for (Measure measure :
        List.of(Measure.ARRIVAL, Measure.LEAVE, Measure.SILENCE, Measure.IDLE_BYTES)) {
      new RangeChart(samples, measure).draw().write(folder.resolve(Study.word(measure) + ".svg"));
    }
  }

  private RangeChart(Samples samples, Measure measure) {
    this.samples = samples;
    this.measure = measure;
    rows =
        Stream.of(Contender.values())
            .filter(c -> c != Contender.SIMULATED && valuesOf(c).findAny().isPresent())
            .toList();
    networks = Stream.of(Network.values()).filter(this::wasRun).toList();
    Summary all =
        Summary.of(
            rows.stream().flatMap(this::valuesOf).filter(v -> v > 0).toList(), RangeChart::capped);
    axis = all.count() > 0 ? Axis.covering(all.min(), all.max(), 1) : Axis.covering(1, 10, 1);
    width = LABELS + Math.max(2, networks.size()) * (PANEL + GAP);
    svg = new Svg(width, TOP + rows.size() * ROW + 26, measure.title, 8, 20);
  }

  private Stream<Double> valuesOf(Contender contender) {
    return Case.ALL.stream()
        .flatMap(c -> samples.of(contender, c.network(), c.loss(), measure).samples().boxed());
  }

  private boolean wasRun(Network network) {
    return rows.stream().anyMatch(c -> samples.of(c, network, 0, measure).count() > 0);
  }

  private Svg draw() {
    if (measure == Measure.IDLE_BYTES) {
      svg.text(width - 200, 20, "fill='" + LOSSLESS + "'", "● no loss");
      svg.text(width - 115, 20, "fill='" + LOSSY + "'", "◆ " + Trial.LOSS_PERCENT + "% loss");
    }
    for (int row = 0; row < rows.size(); row++) {
      int top = TOP + row * ROW;
      if (row % 2 == 0) {
        svg.add("<rect y='%d' width='100%%' height='%d' fill='#f3f4f6'/>", top, ROW);
      }
      String weight = rows.get(row).isPeer() ? "normal" : "bold";
      svg.text(8, top + 16, "font-weight='" + weight + "'", rows.get(row).title);
    }
    for (int i = 0; i < networks.size(); i++) {
      panel(networks.get(i), LABELS + i * (PANEL + GAP));
    }
    return svg;
  }

  private void panel(Network network, int left) {
    svg.text(left + PANEL / 2.0, TOP - 10, "text-anchor='middle'", network.title);
    for (BigDecimal tick : axis.ticks()) {
      double value = tick.doubleValue();
      String label = value < 1_000 ? Report.twoDigits(value) : Math.round(value / 1_000) + "k";
      svg.tick(left + offset(value), TOP, TOP + rows.size() * ROW, label);
    }
    for (int row = 0; row < rows.size(); row++) {
      for (int loss : List.of(0, Trial.LOSS_PERCENT)) {
        Summary figure = samples.of(rows.get(row), network, loss, measure);
        if (figure.count() > 0) {
          mark(figure, left, TOP + row * ROW + (loss == 0 ? 7 : 17), loss > 0);
        }
      }
    }
  }

  /** A median that is off the scale is drawn hollow, at its end or at the study's timeout. */
  private void mark(Summary figure, int left, int y, boolean lossy) {
    String colour = lossy ? LOSSY : LOSSLESS;
    double median = measure.average(figure);
    double x = left + offset(median);
    String paint =
        "stroke='%s' fill='%s'"
            .formatted(colour, median > 0 && Double.isFinite(median) ? colour : "#fff");
    svg.add(
        "<path d='M%.1f %dH%.1f' stroke='%s'/>",
        left + offset(figure.min()), y, left + offset(figure.max()), colour);
    if (lossy) {
      svg.add("<path d='M%.1f %dl4 4l-4 4l-4 -4z' %s/>", x, y - 4, paint);
    } else {
      svg.add("<circle cx='%.1f' cy='%d' r='3.5' %s/>", x, y, paint);
    }
  }

  private double offset(double value) {
    return value <= 0 ? 0 : PANEL * axis.place(capped(value));
  }

  private static double capped(double value) {
    return Double.isInfinite(value) ? (double) Trial.TIMEOUT.toSeconds() : value;
  }
}
