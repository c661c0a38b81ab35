package dev.earshot.bench.radio;

import dev.earshot.bench.Options;
import dev.earshot.bench.Table;
import dev.earshot.bench.radio.RadioTrial.Case;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Runs LoRa networks with no setting but {@code link.rate} and {@code link.duty}, and sleepers on
 * Wi-Fi. {@code --case} selects rows by a regular expression, and {@code --network
 * PRESET,DUTY,SHAPE,NODES} runs another network in their place.
 */
public final class Study {
  private static final List<Case> CASES =
      List.of(
          new Case("SF7BW125", "10%", Shape.LADDER, 10, 6),
          new Case("LongFast", "10%", Shape.ROOM, 20, 19),
          new Case("LongFast", "10%", Shape.FIELD, 20, 19),
          new Case("LongFast", "1%", Shape.ROOM, 4, 3),
          new Case("LongFast", "1%", Shape.CHAIN, 4, 3));

  private record Sleeper(Shape shape, int nodes) {}

  private static final List<Sleeper> SLEEPERS =
      List.of(
          new Sleeper(Shape.ROOM, 2), new Sleeper(Shape.ROOM, 10), new Sleeper(Shape.LADDER, 10));

  private final Options options;
  private final List<Long> seeds;
  private @Nullable Table table;

  private Study(Options options) {
    this.options = options;
    seeds = options.seeds(1, 5, "the worst of them");
  }

  public static void main(String[] args) {
    Options options =
        new Options(
            args,
            "--case",
            "--network",
            "--first-seed",
            "--seeds",
            "--loss-percent",
            "--datagram",
            "--idle-hours",
            "--messages",
            "--lookups");
    new Study(options).run();
  }

  private void run() {
    double loss = options.integer("--loss-percent", 5) / 100.0;
    int datagram = options.integer("--datagram", 255);
    Duration idle = Duration.ofHours(Math.max(1, options.integer("--idle-hours", 24)));
    int messages = Math.max(1, options.integer("--messages", 100));
    int lookups = Math.max(1, options.integer("--lookups", 100));
    for (Case each : options.text("--network").map(Study::parse).orElse(CASES)) {
      row(
          "%s, %s, %s".formatted(each.preset(), each.duty(), name(each.shape(), each.nodes())),
          seed -> new RadioTrial(each, loss, datagram, seed).measure(idle, messages, lookups));
    }
    table = null;
    for (Sleeper each : options.text("--network").isEmpty() ? SLEEPERS : List.<Sleeper>of()) {
      row(
          "A sleeper in a " + name(each.shape(), each.nodes()),
          seed -> SleeperTrial.measure(each.shape(), each.nodes(), loss, seed));
    }
  }

  private void row(String name, LongFunction<Map<String, Double>> trial) {
    if (options.selectsCase(name)) {
      Map<String, Double> worst = new LinkedHashMap<>();
      seeds.forEach(
          seed -> trial.apply(seed).forEach((key, value) -> worst.merge(key, value, Math::max)));
      if (table == null) {
        table = new Table("Case", List.copyOf(worst.keySet()));
      }
      table.row(name, worst.values().stream().map(Study::cell).toList());
    }
  }

  private static String cell(double value) {
    return Double.isInfinite(value)
        ? "never"
        : Table.cell(
            value >= 100 || value == Math.rint(value) ? "%,.0f" : value < 1 ? "%.2f" : "%.1f",
            value);
  }

  private static String name(Shape shape, int nodes) {
    return shape.name().toLowerCase(Locale.ROOT) + " of " + nodes;
  }

  private static List<Case> parse(String text) {
    if (!text.matches("[^,]+,[^,]+,(room|chain|ladder|star|field),([3-9]|[1-9]\\d{1,2})")) {
      throw Options.usage(
          "--network takes a preset, a duty, room, chain, ladder, star or field, and 3 or more nodes, as in LongFast,10%,star,8");
    }
    String[] parts = text.split(",", -1);
    int nodes = Integer.parseInt(parts[3]);
    Shape shape = Shape.valueOf(parts[2].toUpperCase(Locale.ROOT));
    return List.of(new Case(parts[0], parts[1], shape, nodes, nodes - 1));
  }
}
