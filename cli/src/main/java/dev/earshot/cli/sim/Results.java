package dev.earshot.cli.sim;

import static java.util.stream.Collectors.joining;

import dev.earshot.cli.common.Columns;
import dev.earshot.cli.common.Json;
import dev.earshot.cli.common.Units;
import dev.earshot.cli.common.Variant;
import dev.earshot.cli.sim.BatchRunner.Column;
import dev.earshot.sim.Delays;
import dev.earshot.sim.Outcome;
import dev.earshot.sim.Scenario;
import dev.earshot.spi.Text;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** The figures of all runs, for people and as JSON. */
final class Results {
  private static final Map<String, String> FORMATS =
      Map.ofEntries(
          Map.entry("netjson", "NetJSON"),
          Map.entry("meshviewer", "A Freifunk map"),
          Map.entry("olsrd", "A topology of olsrd"),
          Map.entry("batadv-vis", "A topology of batadv-vis"),
          Map.entry("graphml", "GraphML"),
          Map.entry("dot", "A DOT graph"),
          Map.entry("edges", "An edge list"),
          Map.entry("sociopatterns", "SocioPatterns contacts"),
          Map.entry("one", "Contacts of the ONE"),
          Map.entry("ns2", "ns-2 movement"),
          Map.entry("bonnmotion", "BonnMotion movement"),
          Map.entry("gpx", "GPX tracks"),
          Map.entry("field", "A random field"));
  private static final Map<String, String> EVENTS =
      Map.of(
          "start", "Cold start",
          "arrival", "Arrival",
          "departure", "Departure",
          "lookup", "Lookup",
          "status", "Status change",
          "broadcast", "Broadcast",
          "route", "Direct message",
          "mail", "Mail",
          "flooding", "Mail if flooded",
          "receipt", "Mail's receipt");

  final String title;
  final Scenario scenario;
  final List<Column> columns;
  private final int crashes;
  private final List<String> conditions;
  private final int links;

  Results(
      String title, Scenario scenario, int crashes, List<String> conditions, List<Column> columns) {
    this.title = title;
    this.scenario = scenario;
    this.crashes = crashes;
    this.conditions = conditions;
    this.columns = columns;
    this.links = scenario.countLinks();
  }

  void print(PrintWriter out) {
    description().forEach(line -> out.println(Text.escape(line)));
    out.println();
    Columns.print(out, "", table());
  }

  /** Says what was run. */
  List<String> description() {
    List<String> lines = new ArrayList<>();
    boolean still = scenario.length().isZero();
    lines.add(
        "%s: %s, %s%s."
            .formatted(
                FORMATS.get(scenario.format()),
                Units.count(scenario.nodes().size(), "node"),
                Units.count(links, "link"),
                still ? "" : " in " + Units.time(scenario.length())));
    Column first = columns.get(0);
    int seeds = first.outcomes().size();
    lines.add(
        "Ran %s%s%s, %s. Figures leave out the first %s."
            .formatted(
                Units.time(scenario.duration()),
                scenario.start().isZero() ? "" : " from " + Units.time(scenario.start()) + " on",
                crashes == 0 ? "" : " with " + crashes + (crashes == 1 ? " crash" : " crashes"),
                seeds == 1
                    ? "seed " + first.firstSeed()
                    : "seeds " + first.firstSeed() + " to " + (first.firstSeed() + seeds - 1),
                Units.time(scenario.warmUp())));
    lines.addAll(conditions);
    Map<String, String> common = first.variant().shown();
    common.keySet().removeAll(first.variant().compared());
    if (!common.isEmpty()) {
      lines.add(
          common.entrySet().stream().map(Object::toString).collect(joining(", ", "With ", ".")));
    }
    return lines;
  }

  /** Returns a row of headings, and a row for each figure that some run has. */
  List<List<String>> table() {
    List<List<String>> rows = new ArrayList<>();
    rows.add(new ArrayList<>(List.of("")));
    columns.forEach(column -> rows.get(0).add(column.variant().name()));
    add(rows, "Traffic a node, B/s", Outcome::bytesPerSecond);
    add(rows, "Channel load, %", outcome -> 100 * outcome.channelLoad());
    add(rows, "A node's busiest hour, %", outcome -> 100 * outcome.busiestHour());
    add(rows, "False absence, %", outcome -> 100 * outcome.falseAbsence());
    add(rows, "Stale presence, %", outcome -> 100 * outcome.stalePresence());
    add(rows, "False presence, %", outcome -> 100 * outcome.falsePresence());
    for (String event : events()) {
      String name = nameOf(event);
      add(rows, name + ": seen, %", of(event, delays -> 100.0 * delays.seen() / delays.expected()));
      add(rows, name + ": median, s", of(event, delays -> Units.seconds(delays, 0.5)));
      add(rows, name + ": 95% within, s", of(event, delays -> Units.seconds(delays, 0.95)));
    }
    add(rows, "Mail: copies", outcome -> outcome.copies().getOrDefault("mail", Double.NaN));
    add(rows, "Mail if flooded: copies", run -> run.copies().getOrDefault("flooding", Double.NaN));
    return rows;
  }

  List<String> events() {
    return outcomes().stream().flatMap(run -> run.delays().keySet().stream()).distinct().toList();
  }

  static String nameOf(String event) {
    return EVENTS.getOrDefault(event, event);
  }

  List<String> warnings() {
    return outcomes().stream()
        .flatMap(run -> run.warnings().stream())
        .distinct()
        .limit(10)
        .toList();
  }

  Json json() {
    List<Json> runs = new ArrayList<>();
    for (Column column : columns) {
      for (int i = 0; i < column.outcomes().size(); i++) {
        runs.add(json(column.variant(), column.firstSeed() + i, column.outcomes().get(i)));
      }
    }
    return new Json()
        .put("format", scenario.format())
        .put("nodes", scenario.nodes().size())
        .put("links", links)
        .put("lengthSeconds", Units.seconds(scenario.length()))
        .put("startSeconds", Units.seconds(scenario.start()))
        .put("durationSeconds", Units.seconds(scenario.duration()))
        .put("warmUpSeconds", Units.seconds(scenario.warmUp()))
        .put("crashes", crashes)
        .put("runs", runs);
  }

  private static Json json(Variant variant, long seed, Outcome outcome) {
    Json all = new Json();
    outcome
        .delays()
        .forEach(
            (event, delays) ->
                all.put(
                    event,
                    new Json()
                        .put("expected", delays.expected())
                        .put("seen", delays.seen())
                        .put("medianSeconds", Units.seconds(delays, 0.5))
                        .put("p95Seconds", Units.seconds(delays, 0.95))
                        .put("maxSeconds", Units.seconds(delays, 1))));
    Json copies = new Json();
    outcome.copies().forEach((name, count) -> copies.put(name, count.doubleValue()));
    return new Json()
        .put("settings", variant.shown())
        .put("seed", seed)
        .put("bytesPerSecond", outcome.bytesPerSecond())
        .put("channelLoad", outcome.channelLoad())
        .put("busiestHour", outcome.busiestHour())
        .put("falseAbsence", outcome.falseAbsence())
        .put("stalePresence", outcome.stalePresence())
        .put("falsePresence", outcome.falsePresence())
        .put("delays", all)
        .put("copies", copies);
  }

  private List<Outcome> outcomes() {
    return columns.stream().flatMap(column -> column.outcomes().stream()).toList();
  }

  private static ToDoubleFunction<Outcome> of(String event, ToDoubleFunction<Delays> figure) {
    return outcome -> {
      Delays delays = outcome.delays().get(event);
      return delays == null ? Double.NaN : figure.applyAsDouble(delays);
    };
  }

  private void add(List<List<String>> rows, String name, ToDoubleFunction<Outcome> figure) {
    if (outcomes().stream().mapToDouble(figure).anyMatch(Double::isFinite)) {
      List<String> row = new ArrayList<>(List.of(name));
      columns.forEach(column -> row.add(cell(column.outcomes(), figure)));
      rows.add(row);
    }
  }

  /** Returns the mean over the seeds, and their range if they differ. */
  private static String cell(List<Outcome> outcomes, ToDoubleFunction<Outcome> figure) {
    DoubleSummaryStatistics all =
        outcomes.stream().mapToDouble(figure).filter(Double::isFinite).summaryStatistics();
    String least = Units.number(all.getMin());
    String most = Units.number(all.getMax());
    return least.equals(most)
        ? least
        : Units.number(all.getAverage()) + " (" + least + " to " + most + ")";
  }
}
