package dev.earshot.bench.mail;

import static java.util.Objects.requireNonNull;

import dev.earshot.bench.Options;
import dev.earshot.bench.Table;
import dev.earshot.sim.Delays;
import dev.earshot.sim.Outcome;
import dev.earshot.sim.Scenario;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * Compares mail with flooding, among walkers and on a trace of contacts, and measures its airtime.
 *
 * <pre>
 * bench/run mail [--part walkers,contacts,air] [--contacts FILE] [--start MINUTES] [--side 1500]
 *     [--rate BITS] [--seeds 1] [--first-seed 1]
 * </pre>
 */
public final class Study {
  /** An hour in which mail is posted, and the last one's lifetime. */
  private static final Duration DURATION = Duration.ofHours(7);

  private static final int WALKERS = 100;
  private static final int RANGE_METRES = 75;
  private static final double TOP_SPEED = 2;

  private static final Logger LOG = Logger.getLogger("dev.earshot");

  private Study() {}

  public static void main(String[] args) throws IOException {
    Options options =
        new Options(
            args, "--part", "--contacts", "--start", "--side", "--rate", "--seeds", "--first-seed");
    LOG.setLevel(Level.OFF);
    List<String> parts = options.someOf("--part", List.of("walkers", "contacts", "air"));
    List<Long> seeds = options.seeds(1, 1, "a row each");
    int rate = options.integer("--rate", 1_000_000);
    if (parts.contains("walkers")) {
      int side = options.integer("--side", 1_500);
      Table table = newTable();
      for (long seed : seeds) {
        Scenario walk = Scenario.walk(seed, WALKERS, side, TOP_SPEED, DURATION);
        row(table, "Walkers on " + side + " m", walk.withRange(RANGE_METRES), rate, seed);
      }
    }
    if (parts.contains("contacts") && options.text("--contacts").isPresent()) {
      Duration start = Duration.ofMinutes(options.integer("--start", 0));
      Scenario trace = Scenario.read(Path.of(options.text("--contacts").get()));
      Table table = newTable();
      for (long seed : seeds) {
        String name = "Contacts from minute " + start.toMinutes();
        row(table, name, trace.withDuration(DURATION).withStart(start), rate, seed);
      }
    }
    if (parts.contains("air")) {
      Air.print(seeds.get(0));
    }
  }

  private static Table newTable() {
    return new Table(
        "Case",
        "Delivered",
        "By flooding",
        "Share of that",
        "Copies",
        "Of flooding's",
        "Of flooding's until delivery",
        "Median delay, min",
        "By flooding",
        "Receipts back",
        "B/s a node");
  }

  private static void row(Table table, String name, Scenario scenario, int rate, long seed) {
    Outcome outcome = scenario.withBitRate(rate).withExercise("mail").run(seed);
    Delays mail = delays(outcome, "mail");
    Delays flooding = delays(outcome, "flooding");
    Map<String, Double> copies = outcome.copies();
    double made = copies.getOrDefault("mail", Double.NaN);
    table.row(
        name,
        percent(mail.seen(), mail.expected()),
        percent(flooding.seen(), flooding.expected()),
        percent(mail.seen(), flooding.seen()),
        Table.cell("%.1f", made),
        Table.cell("%.0f%%", 100 * made / copies.getOrDefault("flooding", Double.NaN)),
        Table.cell("%.0f%%", 100 * made / copies.getOrDefault("floodingUntilDelivery", Double.NaN)),
        minutes(mail),
        minutes(flooding),
        percent(delays(outcome, "receipt").seen(), mail.seen()),
        Table.cell("%.0f", outcome.bytesPerSecond()));
    outcome.warnings().forEach(System.err::println);
  }

  private static Delays delays(Outcome outcome, String name) {
    return requireNonNull(outcome.delays().get(name));
  }

  private static String percent(long part, long whole) {
    return Table.cell("%.1f%%", 100.0 * part / whole);
  }

  private static String minutes(Delays delays) {
    return delays.quantile(0.5).map(time -> Table.cell("%.1f", time.toMillis() / 6e4)).orElse("");
  }
}
