package dev.earshot.cli.plan;

import dev.earshot.cli.common.Columns;
import dev.earshot.cli.common.Exit;
import dev.earshot.cli.common.FieldOptions;
import dev.earshot.cli.common.Json;
import dev.earshot.cli.common.KeyValue;
import dev.earshot.cli.common.Subcommand;
import dev.earshot.cli.common.Units;
import dev.earshot.cli.common.Variant;
import dev.earshot.spi.Limits;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code earshot plan}. */
@Command(
    name = "plan",
    description = {
      "Work out traffic, delays, false presence and cache hits.",
      "The formulas are for nodes at random in a square. 'earshot sim' takes the same field, and"
          + " measures it."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  earshot plan --nodes 500 --density 12 --loss 10%%",
      "  earshot plan --nodes 80 --side 400 --range 100 --set beacon.interval=5s"
    })
public final class PlanCommand extends Subcommand {
  /** With fewer neighbours, a random field falls into pieces. */
  private static final double FEW_NEIGHBORS = 7;

  private static final long MAX_MODEL_STEPS = 100_000_000;

  @Mixin FieldOptions field = new FieldOptions();

  @Option(
      names = "--items",
      paramLabel = "N",
      description = "Keys that lookups ask for. Default: 10000.")
  int items = 10_000;

  @Option(
      names = "--zipf",
      paramLabel = "S",
      description = "The key of rank k is wanted as k to the minus this. Default: 0.9.")
  double zipf = 0.9;

  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  @Override
  public Integer call() {
    SquareField square = new SquareField(field.nodes(), field.side(), field.range);
    Variant given = Variant.all(field.settings, List.of()).get(0);
    List<Forecast> forecasts =
        providers(given).stream().map(each -> new Forecast(square, field.loss, each)).toList();
    int cache = Integer.parseInt(given.get("pdi.cache-size"));
    if ((long) items * Math.min(items, cache) > MAX_MODEL_STEPS) {
      throw new IllegalArgumentException(
          "--items times pdi.cache-size is past the limit of 100 million");
    }
    double hitRate = Forecast.hitRate(square, field.loss, items, zipf, cache);
    List<String> cautions = cautions(square, forecasts);

    PrintWriter out = out();
    if (json) {
      out.println(json(square, forecasts).put("cacheHitRate", hitRate).put("cautions", cautions));
      return Exit.OK;
    }
    print(out, square, forecasts);
    out.printf(
        "%nCache hit rate: %s%% of one-hop lookups among walking nodes, with %s and full caches of"
            + " %s.%n",
        Units.number(100 * hitRate), Units.count(items, "key"), Units.number(cache));
    cautions.forEach(caution -> out.println("Caution: " + caution));
    return Exit.OK;
  }

  /** Returns the three ways of presence, less those that the settings rule out. */
  static List<Variant> providers(Variant given) {
    List<Variant> variants = new ArrayList<>();
    for (String name : List.of("presence=phase", "presence=bloom", "phase.mode=periodic")) {
      KeyValue choice = KeyValue.parse(name);
      Map<String, String> all = new LinkedHashMap<>(given.settings());
      all.putIfAbsent(choice.key(), choice.value());
      Variant variant = Variant.of(all, List.of(choice.key()));
      boolean periodic =
          variant.get("presence").equals("phase") && variant.get("phase.mode").equals("periodic");
      if (variant.name().equalsIgnoreCase(name) && periodic == choice.key().equals("phase.mode")) {
        variants.add(variant);
      }
    }
    if (variants.isEmpty()) {
      throw new IllegalArgumentException("the formulas are for presence=phase and presence=bloom");
    }
    return variants;
  }

  private static List<String> cautions(SquareField square, List<Forecast> forecasts) {
    List<String> cautions = new ArrayList<>();
    if (square.neighbors() < Math.min(FEW_NEIGHBORS, 0.7 * (square.nodes() - 1))) {
      cautions.add(
          "With so few neighbours the field falls into pieces, but the formulas take it as one."
              + " Try earshot sim.");
    }
    if (square.neighbors() > Limits.NEIGHBORS) {
      cautions.add("A node keeps at most " + Limits.NEIGHBORS + " neighbours.");
    }
    forecasts.forEach(forecast -> forecast.caution().ifPresent(cautions::add));
    return cautions;
  }

  private void print(PrintWriter out, SquareField square, List<Forecast> forecasts) {
    out.printf(
        "%s in a square of %s m, with a range of %s m and %s%% loss.%n",
        Units.count(square.nodes(), "node"),
        Units.number(square.side()),
        Units.number(square.range()),
        Units.number(100 * field.loss));
    out.printf(
        "A node has %s neighbours on average, and the field is about %s across.%n%n",
        Units.number(square.neighbors()), Units.count((long) square.diameter(), "hop"));
    Columns.print(
        out,
        "",
        List.of(
            row("", forecasts, f -> f.variant().name()),
            row("Idle traffic a node, B/s", forecasts, f -> Units.number(f.bytesPerSecond())),
            row("Arrival: 95% within, s", forecasts, f -> Units.rough(f.arrivalSeconds())),
            row("Absent after a crash, s", forecasts, f -> Units.rough(f.departureSeconds())),
            row("False presence, %", forecasts, f -> Units.rough(100 * f.falsePresence()))));
  }

  private static List<String> row(
      String name, List<Forecast> forecasts, Function<Forecast, String> cell) {
    return Stream.concat(Stream.of(name), forecasts.stream().map(cell)).toList();
  }

  private Json json(SquareField square, List<Forecast> forecasts) {
    return new Json()
        .put("nodes", square.nodes())
        .put("sideMetres", square.side())
        .put("rangeMetres", square.range())
        .put("loss", field.loss)
        .put("neighbors", square.neighbors())
        .put("diameterHops", (long) square.diameter())
        .put("providers", forecasts.stream().map(PlanCommand::json).toList());
  }

  private static Json json(Forecast forecast) {
    return new Json()
        .put("settings", forecast.variant().shown())
        .put("bytesPerSecond", forecast.bytesPerSecond())
        .put("arrivalSeconds", forecast.arrivalSeconds())
        .put("departureSeconds", forecast.departureSeconds())
        .put("falsePresence", forecast.falsePresence());
  }
}
