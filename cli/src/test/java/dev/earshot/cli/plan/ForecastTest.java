package dev.earshot.cli.plan;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.data.Percentage.withPercentage;

import dev.earshot.Earshot;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.cli.common.KeyValue;
import dev.earshot.cli.common.Units;
import dev.earshot.cli.common.Variant;
import dev.earshot.sim.Outcome;
import dev.earshot.sim.Scenario;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Holds the formulas against the simulator. With -Dtable it prints that of docs/guides/planning.md.
 */
class ForecastTest {
  private static final boolean TABLE = Boolean.getBoolean("table");
  private static final double RANGE = 250;

  record Field(int nodes, double density, double loss, String settings) {
    SquareField square() {
      return new SquareField(nodes, RANGE * Math.sqrt(Math.PI * nodes / density), RANGE);
    }

    @Override
    public String toString() {
      return "%s, %s, %s%%".formatted(nodes, Units.number(density), Units.number(100 * loss));
    }
  }

  record Crowd(int nodes, double density, int items, double zipf, int cache) {}

  static Stream<Field> fields() {
    return TABLE
        ? Stream.of(
            new Field(40, 300, 0, ""),
            new Field(40, 300, 0.1, ""),
            new Field(100, 12, 0.3, ""),
            new Field(100, 25, 0.05, "beacon.interval=5s"),
            new Field(200, 17.5, 0, ""),
            new Field(200, 17.5, 0.2, ""))
        : Stream.of(new Field(25, 14, 0.15, ""));
  }

  static Stream<Crowd> crowds() {
    return TABLE
        ? Stream.of(
            new Crowd(60, 1.5, 1_000, 0.9, 64),
            new Crowd(60, 4, 1_000, 0.9, 128),
            new Crowd(60, 12, 1_000, 0.9, 64),
            new Crowd(100, 17.5, 2_000, 0.7, 64),
            new Crowd(40, 8, 2_000, 1.2, 32))
        : Stream.of(new Crowd(20, 4, 200, 0.9, 16));
  }

  @ParameterizedTest
  @MethodSource("fields")
  void trafficAndDelaysAreThoseOfTheSimulator(Field field) {
    List<KeyValue> settings =
        field.settings().isEmpty() ? List.of() : List.of(KeyValue.parse(field.settings()));
    for (Variant variant : PlanCommand.providers(Variant.all(settings, List.of()).get(0))) {
      Forecast forecast = new Forecast(field.square(), field.loss(), variant);
      List<double[]> runs =
          LongStream.range(11, TABLE ? 15 : 13).mapToObj(s -> measure(field, variant, s)).toList();
      double traffic = runs.stream().mapToDouble(run -> run[0]).average().orElseThrow();
      double arrival = runs.stream().mapToDouble(run -> run[1]).average().orElseThrow();
      double departure = runs.stream().mapToDouble(run -> run[2]).average().orElseThrow();
      print(
          (field + " " + field.settings()).strip(),
          variant.name(),
          Units.number(forecast.bytesPerSecond()) + " / " + Units.number(traffic),
          Units.rough(forecast.arrivalSeconds()) + " / " + Units.rough(arrival),
          Units.rough(forecast.departureSeconds()) + " / " + Units.rough(departure));
      if (!TABLE) {
        assertThat(forecast.bytesPerSecond()).isCloseTo(traffic, withPercentage(20));
        assertThat(forecast.arrivalSeconds()).isBetween(arrival / 3, arrival * 3);
        assertThat(forecast.departureSeconds()).isCloseTo(departure, withPercentage(50));
      }
    }
  }

  /** Returns the traffic of the last sixth of a run with one crash, and the two delays. */
  private static double[] measure(Field field, Variant variant, long seed) {
    Duration duration = Units.parseDuration(variant.get("beacon.interval")).multipliedBy(96);
    Scenario scenario = scenario(field, variant, seed).withDuration(duration).withCrashes(1);
    DoubleSummaryStatistics idle = new DoubleSummaryStatistics();
    Duration[] last = {Duration.ZERO};
    Duration calm = duration.multipliedBy(5).dividedBy(6);
    double[] seconds = {0};
    Outcome outcome =
        scenario.run(
            seed,
            snapshot -> {
              double step = Units.seconds(snapshot.time().minus(last[0]));
              if (last[0].compareTo(calm) > 0) {
                idle.accept(snapshot.bytesPerSecond() * step);
                seconds[0] += step;
              }
              last[0] = snapshot.time();
            });
    return new double[] {
      idle.getSum() / seconds[0],
      Units.seconds(outcome.delays().get("arrival"), 0.95),
      Units.seconds(outcome.delays().get("departure"), 0.5)
    };
  }

  private static Scenario scenario(Field field, Variant variant, long seed) {
    Scenario scenario =
        Scenario.field(seed, field.nodes(), field.square().side()).withLoss(field.loss());
    for (Map.Entry<String, String> setting : variant.settings().entrySet()) {
      scenario = scenario.withSetting(setting.getKey(), setting.getValue());
    }
    return scenario;
  }

  @Test
  void falsePresenceAndNeighborsAreThoseOfTheSimulator() {
    Field field = new Field(TABLE ? 200 : 50, 17.5, 0, "");
    String cells = TABLE ? "1024" : "256";
    Variant variant = Variant.of(Map.of("phase.cells", cells, "phase.hashes", "4"), List.of());
    double expected = new Forecast(field.square(), 0, variant).falsePresence();
    double found = scenario(field, variant, 11).withDuration(ofSeconds(60)).run(11).falsePresence();
    double neighbors =
        LongStream.range(0, 40)
            .mapToDouble(seed -> 2.0 * scenario(field, variant, seed).countLinks() / field.nodes())
            .average()
            .orElseThrow();
    print("False presence", expected, found, "Neighbours", field.square().neighbors(), neighbors);

    assertThat(expected).isCloseTo(found, withPercentage(35));
    assertThat(field.square().neighbors()).isCloseTo(neighbors, withPercentage(5));
  }

  @ParameterizedTest
  @MethodSource("crowds")
  void theHitRateIsThatOfTheSimulator(Crowd crowd) {
    SquareField square = new Field(crowd.nodes(), crowd.density(), 0, "").square();
    double expected =
        new LookupForecast(square, 0, crowd.items(), crowd.zipf(), crowd.cache()).hitRate();
    double found = hitRate(crowd, square);
    print(crowd, Units.rough(expected), Units.rough(found));

    if (!TABLE) {
      assertThat(expected).isCloseTo(found, within(0.08));
    }
  }

  /** Each node asks every 10 s, and goes 200 m at most meanwhile. The second half counts. */
  private static double hitRate(Crowd crowd, SquareField square) {
    int queries = crowd.nodes() * crowd.cache() * 8;
    Duration pause = ofMillis(10_000 / crowd.nodes());
    Simulation sim = Simulation.seeded(11);
    Scenario walk =
        Scenario.walk(11, crowd.nodes(), square.side(), 20, pause.multipliedBy(queries));
    walk.applyTo(sim);
    List<Earshot> nodes = new ArrayList<>();
    for (String id : walk.nodes()) {
      Earshot.Builder builder = Earshot.builder("net").id(id).set("pdi.max-age", "365d");
      List.of("presence", "status", "broadcast", "route", "neighbors")
          .forEach(kind -> builder.set(kind, "none"));
      nodes.add(sim.start(builder.set("pdi.cache-size", "" + crowd.cache())));
    }
    double[] wanted =
        IntStream.rangeClosed(1, crowd.items())
            .peek(rank -> nodes.get(rank % nodes.size()).publish(Offer.of("k" + rank, "")))
            .mapToDouble(rank -> Math.pow(rank, -crowd.zipf()))
            .toArray();
    Arrays.parallelPrefix(wanted, Double::sum);
    SplittableRandom random = new SplittableRandom(11);
    DoubleStream.Builder hits = DoubleStream.builder();
    for (int query = 0; query < queries; query++) {
      int rank = -Arrays.binarySearch(wanted, random.nextDouble(wanted[wanted.length - 1]));
      var unused =
          nodes
              .get(query % nodes.size())
              .lookup(Query.of("k" + rank).withHops(1))
              .thenAccept(found -> hits.add(found.isEmpty() ? 0 : 1));
      sim.run(pause);
    }
    return hits.build().skip(queries / 2).average().orElseThrow();
  }

  private static void print(Object... cells) {
    if (TABLE) {
      System.out.println(
          "| " + String.join(" | ", Arrays.stream(cells).map(String::valueOf).toList()) + " |");
    }
  }
}
