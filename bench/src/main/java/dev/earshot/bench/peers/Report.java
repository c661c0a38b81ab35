package dev.earshot.bench.peers;

import static dev.earshot.bench.peers.Contender.EARSHOT;
import static dev.earshot.bench.peers.Contender.SIMULATED;
import static dev.earshot.bench.peers.Measure.ARRIVAL;
import static dev.earshot.bench.peers.Measure.FALSE_DEPARTURES;
import static dev.earshot.bench.peers.Measure.IDLE_BYTES;
import static dev.earshot.bench.peers.Measure.LEAVE;
import static dev.earshot.bench.peers.Measure.SILENCE;

import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Prints the samples as tables: the ratios, each network, one node, and the simulator's error. */
final class Report {
  /** A network with its loss. */
  record Case(Network network, int loss) {
    static final List<Case> ALL =
        Stream.of(Network.values())
            .flatMap(n -> Stream.of(new Case(n, 0), new Case(n, Trial.LOSS_PERCENT)))
            .toList();

    String title() {
      return network.title + (loss == 0 ? "" : ", " + loss + "% loss");
    }
  }

  private final Samples samples;

  Report(Samples samples) {
    this.samples = samples;
  }

  void print() {
    ratios();
    for (Case c : Case.ALL) {
      Measure last = c.loss == 0 ? Measure.REACH : FALSE_DEPARTURES;
      table(c.title(), c, any -> true, ARRIVAL, LEAVE, SILENCE, IDLE_BYTES, last);
    }
    table(
        "One node of 10",
        new Case(Network.LAN10, 0),
        contender -> contender.isJvm() && !contender.isTuned(),
        Measure.THREADS,
        Measure.HEAP,
        Measure.IDLE_CPU,
        Measure.COLD_START,
        Measure.START,
        Measure.CLOSE,
        Measure.JARS,
        Measure.JAR_SIZE);
    simulation();
  }

  private void ratios() {
    Table table =
        new Table(
            "Earshot ÷ the best of",
            "Arrival: all peers",
            "Clean leave: JVM peers",
            "Silent departure: JVM peers' defaults",
            "Silent departure: babeld's defaults",
            "Idle bytes: tuned peers");
    for (Case c : Case.ALL) {
      if (figure(EARSHOT, c, IDLE_BYTES).count() > 0) {
        table.row(
            c.title(),
            ratio(c, ARRIVAL, peer -> true),
            ratio(c, LEAVE, Contender::isJvm),
            ratio(c, SILENCE, peer -> peer.isJvm() && !peer.isTuned()),
            ratio(c, SILENCE, peer -> !peer.isJvm() && !peer.isTuned()),
            ratio(c, IDLE_BYTES, Contender::isTuned));
      }
    }
  }

  /** Divides Earshot's median by the lowest among those peers, and names that peer. */
  private String ratio(Case c, Measure measure, Predicate<Contender> among) {
    Summary ours = figure(EARSHOT, c, measure);
    return Stream.of(Contender.values())
        .filter(Contender::isPeer)
        .filter(among)
        .filter(peer -> ours.count() > 0 && figure(peer, c, measure).count() > 0)
        .filter(peer -> Double.isFinite(figure(peer, c, measure).median()))
        .min(Comparator.comparingDouble(peer -> figure(peer, c, measure).median()))
        .map(
            best ->
                String.format(
                    Locale.ROOT,
                    "%.2f (%s)",
                    ours.median() / figure(best, c, measure).median(),
                    best.title))
        .orElse("");
  }

  private void table(String title, Case c, Predicate<Contender> among, Measure... measures) {
    List<Contender> rows =
        Stream.of(Contender.values())
            .filter(among)
            .filter(
                contender -> contender != SIMULATED && figure(contender, c, IDLE_BYTES).count() > 0)
            .toList();
    if (rows.isEmpty()) {
      return;
    }
    Table table = new Table(title, Stream.of(measures).map(m -> m.title).toList());
    for (Contender row : rows) {
      table.row(row.title, Stream.of(measures).map(m -> cell(figure(row, c, m))).toList());
    }
  }

  private void simulation() {
    Table table =
        new Table(
            "Simulated / real",
            ARRIVAL.title,
            LEAVE.title,
            SILENCE.title,
            IDLE_BYTES.title,
            "Error");
    for (Case c : Case.ALL) {
      Summary simulated = figure(SIMULATED, c, IDLE_BYTES);
      Summary real = figure(EARSHOT, c, IDLE_BYTES);
      if (simulated.count() > 0) {
        table.row(
            c.title(),
            pair(c, ARRIVAL),
            pair(c, LEAVE),
            pair(c, SILENCE),
            pair(c, IDLE_BYTES),
            real.count() > 0
                ? Table.cell("%+.1f%%", 100 * simulated.median() / real.median() - 100)
                : "");
      }
    }
  }

  /** Returns the median and, if they differ, the least and the greatest. */
  static String cell(Summary figure) {
    return figure.count() > 0 ? figure.withRange(figure.median(), Report::twoDigits) : "";
  }

  /** Keeps two digits, and all that stand before the point. */
  static String twoDigits(double value) {
    if (Double.isInfinite(value)) {
      return ">" + Trial.TIMEOUT.toSeconds();
    }
    return value >= 10
        ? Long.toString(Math.round(value))
        : BigDecimal.valueOf(value).round(new MathContext(2)).stripTrailingZeros().toPlainString();
  }

  private String pair(Case c, Measure measure) {
    return median(figure(SIMULATED, c, measure)) + " / " + median(figure(EARSHOT, c, measure));
  }

  private static String median(Summary figure) {
    return figure.count() > 0 ? twoDigits(figure.median()) : "–";
  }

  private Summary figure(Contender contender, Case c, Measure measure) {
    return samples.of(contender, c.network, c.loss, measure);
  }
}
