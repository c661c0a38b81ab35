package dev.earshot.bench.peers;

import static dev.earshot.bench.peers.Contender.EARSHOT;
import static dev.earshot.bench.peers.Contender.SIMULATED;
import static dev.earshot.bench.peers.Measure.ARRIVAL;
import static dev.earshot.bench.peers.Measure.FALSE_DEPARTURES;
import static dev.earshot.bench.peers.Measure.IDLE_BYTES;
import static dev.earshot.bench.peers.Measure.KILL;
import static dev.earshot.bench.peers.Measure.LEAVE;
import static dev.earshot.bench.peers.Measure.SILENCE;
import static java.util.stream.Collectors.joining;

import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Comparator;
import java.util.List;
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

  private static final Case LAN = new Case(Network.LAN10, 0);
  private static final Case SLOW = new Case(Network.SLOW, 0);
  private static final int QUICK_SECONDS = 10;

  private final Samples samples;

  Report(Samples samples) {
    this.samples = samples;
  }

  void print() {
    ratios();
    for (Network network : List.of(Network.LAN10, Network.LAN30, Network.CHAIN)) {
      Case clean = new Case(network, 0);
      Case lossy = new Case(network, Trial.LOSS_PERCENT);
      table(clean.title(), clean, any -> true, ARRIVAL, LEAVE, KILL, SILENCE, IDLE_BYTES);
      table(lossy.title(), lossy, any -> true, FALSE_DEPARTURES, IDLE_BYTES);
    }
    table(
        SLOW.title(),
        SLOW,
        any -> true,
        Measure.JOIN,
        Measure.JOIN_BYTES,
        Measure.OUTAGE_DEPARTURES,
        Measure.RECOVERY,
        Measure.RECOVERY_BYTES);
    table(
        "One node of 10",
        LAN,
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
    Table table = new Table("Measure", "Among", "Earshot ÷ the best");
    Predicate<Contender> defaults = peer -> !peer.isTuned();
    Predicate<Contender> quick = peer -> average(peer, LAN, SILENCE) <= QUICK_SECONDS;
    Predicate<Contender> noticed = peer -> average(peer, SLOW, Measure.OUTAGE_DEPARTURES) > 0;
    ratio(table, LAN, ARRIVAL, "All peers", defaults);
    ratio(table, LAN, LEAVE, "JVM peers", Contender::isJvm);
    ratio(table, LAN, KILL, "All peers", defaults);
    ratio(table, LAN, SILENCE, "All peers, with defaults", defaults);
    ratio(table, LAN, IDLE_BYTES, "Those that notice a cut within 10 s", quick);
    ratio(table, SLOW, Measure.JOIN, "All peers", defaults);
    ratio(table, SLOW, Measure.JOIN_BYTES, "All peers", defaults);
    ratio(table, SLOW, Measure.RECOVERY, "Those that noticed the outage", noticed);
    ratio(table, SLOW, Measure.RECOVERY_BYTES, "Those that noticed the outage", noticed);
  }

  /** Divides Earshot's figure by the lowest among those peers, and names that peer. */
  private void ratio(Table table, Case c, Measure measure, String who, Predicate<Contender> among) {
    double ours = average(EARSHOT, c, measure);
    Stream.of(Contender.values())
        .filter(peer -> peer.isPeer() && among.test(peer))
        .filter(peer -> !Double.isNaN(ours) && Double.isFinite(average(peer, c, measure)))
        .min(Comparator.comparingDouble(peer -> average(peer, c, measure)))
        .ifPresent(
            best ->
                table.row(
                    measure.title,
                    who,
                    Table.cell("%.2f", ours / average(best, c, measure))
                        + " ("
                        + best.title
                        + ")"));
  }

  private void table(String title, Case c, Predicate<Contender> among, Measure... measures) {
    List<Contender> rows =
        Stream.of(Contender.values())
            .filter(among.and(contender -> contender != SIMULATED))
            .filter(row -> Stream.of(measures).anyMatch(m -> figure(row, c, m).count() > 0))
            .toList();
    if (rows.isEmpty()) {
      return;
    }
    Table table = new Table(title, Stream.of(measures).map(m -> m.title).toList());
    for (Contender row : rows) {
      table.row(row.title, Stream.of(measures).map(m -> cell(figure(row, c, m), m)).toList());
    }
  }

  private void simulation() {
    List<Measure> measures = List.of(ARRIVAL, LEAVE, KILL, SILENCE, IDLE_BYTES);
    Table table =
        new Table(
            "Simulated / real",
            Stream.concat(measures.stream().map(m -> m.title), Stream.of("Error")).toList());
    for (Case c : Case.ALL) {
      double error =
          100 * average(SIMULATED, c, IDLE_BYTES) / average(EARSHOT, c, IDLE_BYTES) - 100;
      if (figure(SIMULATED, c, IDLE_BYTES).count() > 0) {
        String last = Double.isNaN(error) ? "" : Table.cell("%+.1f%%", error);
        table.row(
            c.title(),
            Stream.concat(measures.stream().map(m -> pair(c, m)), Stream.of(last)).toList());
      }
    }
  }

  /** Returns the average and, if they differ, the least and the greatest. */
  static String cell(Summary figure, Measure measure) {
    if (measure == FALSE_DEPARTURES && figure.count() > 0) {
      return twoDigits(figure.samples().sum());
    }
    return figure.count() > 0 ? figure.withRange(measure.average(figure), Report::twoDigits) : "";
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
    String both =
        Stream.of(SIMULATED, EARSHOT)
            .map(contender -> average(contender, c, measure))
            .map(value -> value.isNaN() ? "–" : twoDigits(value))
            .collect(joining(" / "));
    return both.equals("– / –") ? "" : both;
  }

  /** Returns NaN where there is no sample. */
  private double average(Contender contender, Case c, Measure measure) {
    Summary figure = figure(contender, c, measure);
    return figure.count() > 0 ? measure.average(figure) : Double.NaN;
  }

  private Summary figure(Contender contender, Case c, Measure measure) {
    return samples.of(contender, c.network, c.loss, measure);
  }
}
