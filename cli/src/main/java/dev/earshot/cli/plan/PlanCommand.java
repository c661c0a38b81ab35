package dev.earshot.cli.plan;

import dev.earshot.cli.common.Columns;
import dev.earshot.cli.common.Exit;
import dev.earshot.cli.common.FieldOptions;
import dev.earshot.cli.common.Json;
import dev.earshot.cli.common.KeyValue;
import dev.earshot.cli.common.RadioOptions;
import dev.earshot.cli.common.Subcommand;
import dev.earshot.cli.common.Units;
import dev.earshot.cli.common.Variant;
import dev.earshot.spi.Limits;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code earshot plan}. */
@Command(
    name = "plan",
    description = {
      "Work out traffic, delays, false presence, cache hits and the copies of a key.",
      "The formulas are for nodes at random in a square. 'earshot sim' takes the same field, and"
          + " measures it. For a slow radio it gives the airtime, and the nodes that fit."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  earshot plan --nodes 500 --density 12 --loss 10%%",
      "  earshot plan --nodes 80 --side 400 --range 100 --set beacon.interval=5s",
      "  earshot plan --nodes 20 --side 100 --lora LongFast --duty 10%%"
    })
public final class PlanCommand extends Subcommand {
  /** With fewer neighbours, a random field falls into pieces. */
  private static final double FEW_NEIGHBORS = 7;

  private static final long MAX_MODEL_STEPS = 100_000_000;

  /** A longer walk is given up. */
  private static final int MAX_WALK_HOPS = 255;

  @Mixin FieldOptions field = new FieldOptions();

  @Mixin RadioOptions radio = new RadioOptions();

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

  @Option(
      names = "--lookup-interval",
      paramLabel = "TIME",
      description = "The time between a node's lookups, which warm the caches. Default: 60s.")
  Duration lookupInterval = Duration.ofMinutes(1);

  @Option(
      names = "--walk-hops",
      paramLabel = "N",
      description = "The hops within which a walk should find a key. Default: 5.")
  int walkHops = 5;

  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  @Override
  public Integer call() {
    if (lookupInterval.isZero()) {
      throw new IllegalArgumentException("--lookup-interval must be above 0");
    }
    if (walkHops < 0 || walkHops > MAX_WALK_HOPS) {
      throw new IllegalArgumentException(
          "--walk-hops runs from 0 to " + MAX_WALK_HOPS + ", not " + walkHops);
    }
    SquareField square = new SquareField(field.nodes(), field.side(), field.range);
    Variant given = Variant.all(radio.addTo(field.settings), List.of()).get(0);
    Optional<RadioForecast> slow = RadioForecast.of(radio.preset().orElse(null), given, square);
    if (slow.isPresent()) {
      show(square, slow.get());
      return Exit.OK;
    }
    List<Forecast> forecasts =
        providers(given).stream().map(each -> new Forecast(square, field.loss, each)).toList();
    int cache = Integer.parseInt(given.get("pdi.cache-size"));
    if ((long) items * Math.min(items, cache) > MAX_MODEL_STEPS) {
      throw new IllegalArgumentException(
          "--items times pdi.cache-size is past the limit of 100 million");
    }
    LookupForecast lookups = new LookupForecast(square, field.loss, items, zipf, cache);
    double hitRate = lookups.hitRate();
    OptionalInt warmUp = lookups.lookupsUntil(LookupForecast.WARM_SHARE * hitRate);
    List<String> cautions = cautions(square, forecasts);

    PrintWriter out = out();
    if (json) {
      Json all = json(square, forecasts);
      put(all, lookups, hitRate, warmUp);
      out.println(all.put("cautions", cautions));
      return Exit.OK;
    }
    print(out, square, forecasts);
    print(out, lookups, hitRate, warmUp);
    cautions.forEach(caution -> out.println("Caution: " + caution));
    return Exit.OK;
  }

  private void show(SquareField square, RadioForecast forecast) {
    List<String> cautions = cautions(square, List.of());
    cautions.addAll(forecast.cautions());
    PrintWriter out = out();
    if (json) {
      out.println(json(square, List.of()).put("radio", forecast.json()).put("cautions", cautions));
    } else {
      print(out, square);
      forecast.print(out);
      cautions.forEach(caution -> out.println("Caution: " + caution));
    }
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

  private void print(PrintWriter out, SquareField square) {
    out.printf(
        "%s in a square of %s m, with a range of %s m and %s%% loss.%n",
        Units.count(square.nodes(), "node"),
        Units.number(square.side()),
        Units.number(square.range()),
        Units.number(100 * field.loss));
    out.printf(
        "A node has %s neighbours on average, and the field is about %s across.%n%n",
        Units.number(square.neighbors()), Units.count((long) square.diameter(), "hop"));
  }

  private void print(PrintWriter out, SquareField square, List<Forecast> forecasts) {
    print(out, square);
    List<List<String>> rows =
        new ArrayList<>(
            List.of(
                row("", forecasts, f -> f.variant().name()),
                row("Idle traffic a node, B/s", forecasts, f -> Units.number(f.bytesPerSecond())),
                row("Arrival: 95% within, s", forecasts, f -> Units.rough(f.arrivalSeconds())),
                row("Absent after a crash, s", forecasts, f -> Units.rough(f.departureSeconds())),
                row("False presence, %", forecasts, f -> Units.rough(100 * f.falsePresence()))));
    if (forecasts.stream().anyMatch(f -> f.bestHashes().isPresent())) {
      rows.add(row("Best hashes for these cells", forecasts, PlanCommand::bestHashes));
    }
    Columns.print(out, "", rows);
  }

  private static String bestHashes(Forecast forecast) {
    OptionalInt best = forecast.bestHashes();
    return best.isEmpty()
        ? "-"
        : best.getAsInt()
            + ", for "
            + Units.rough(100 * forecast.falsePresenceWith(best.getAsInt()))
            + "%";
  }

  private void print(PrintWriter out, LookupForecast lookups, double hitRate, OptionalInt warmUp) {
    out.printf(
        "%nCache hit rate: %s%% of lookups withHops(1) among walking nodes, with %s and full caches of"
            + " %s.%nA lookup without a hop limit asks every node, and needs no cache.%n",
        Units.number(100 * hitRate), Units.count(items, "key"), Units.number(lookups.cache()));
    int lookupsEach = warmUp.orElse(LookupForecast.MAX_WARM_UP_LOOKUPS);
    out.printf(
        "Empty caches reach %s%% of that rate after %s%s a node: %s at one every %s.%n",
        Units.number(100 * LookupForecast.WARM_SHARE),
        warmUp.isPresent() ? "" : "more than ",
        Units.count(lookupsEach, "lookup"),
        Units.briefTime(lookupInterval.multipliedBy(lookupsEach)),
        Units.briefTime(lookupInterval));
    out.printf(
        "%nCopies of a key with lookup=valley-walk: about %s at local minima, at most %s hops away on average.%n"
            + "With valley-walk.mode=kd: %s, for %s%% of walks to end within %s.%n",
        Units.rough(lookups.minima().localMinima()),
        Units.rough(lookups.minima().meanHopsToMinimum()),
        Units.number(lookups.copiesFor(walkHops)),
        Units.number(100 * LookupForecast.WALK_SHARE),
        Units.count(walkHops, "hop"));
  }

  private void put(Json all, LookupForecast lookups, double hitRate, OptionalInt warmUp) {
    all.put("cacheHitRate", hitRate).put("cacheHitRateHops", 1);
    warmUp.ifPresent(
        count ->
            all.put("warmUpLookups", count)
                .put("warmUpSeconds", count * Units.seconds(lookupInterval)));
    all.put(
        "valleyWalk",
        new Json()
            .put("localMinima", lookups.minima().localMinima())
            .put("hopsToMinimum", lookups.minima().meanHopsToMinimum())
            .put("walkHops", walkHops)
            .put("kdCopies", lookups.copiesFor(walkHops)));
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
    Json json =
        new Json()
            .put("settings", forecast.variant().shown())
            .put("bytesPerSecond", forecast.bytesPerSecond())
            .put("arrivalSeconds", forecast.arrivalSeconds())
            .put("departureSeconds", forecast.departureSeconds())
            .put("falsePresence", forecast.falsePresence());
    forecast
        .bestHashes()
        .ifPresent(
            best ->
                json.put("bestHashes", best)
                    .put("bestFalsePresence", forecast.falsePresenceWith(best)));
    return json;
  }
}
