package dev.earshot.bench.neighbors;

import dev.earshot.bench.Options;
import dev.earshot.bench.Table;
import dev.earshot.bench.neighbors.Walk.Ground;
import dev.earshot.sim.ContactTrace;
import dev.earshot.sim.MovementTrace;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.LongFunction;

/**
 * Measures the neighbour providers.
 *
 * <pre>
 * bench/run neighbors [--part plans,density,gps,crowd,chances,radio,memory] [--seeds 2] [--first-seed 1]
 * bench/run neighbors --part chances,radio --case REGEX
 * bench/run neighbors --contacts FILE [--links scripted]
 * bench/run neighbors --movements FILE[,FILE...]
 * </pre>
 *
 * <p>With {@code --bins all}, a row of chances ends with every bin: said, came true, and cases.
 */
public final class Study {
  private static final List<String> PARTS =
      List.of("plans", "density", "gps", "crowd", "chances", "radio", "memory");
  private static final List<String> PREDICTORS = List.of("trajectory", "vmn");
  private static final String AMONG_POSTS = "36 and 64 posts";
  private static final double SIDE = 1_000;
  private static final Ground SQUARE = Ground.square(SIDE);

  /** The region of the manual's example, walked at up to the default of vmn.max-speed. */
  private static final Ground SITE = new Ground(Trial.MANUALS_WIDTH, Trial.MANUALS_HEIGHT, 2);

  private static final Duration CROWD_RUN = Trial.WARM_UP.plusMinutes(15);
  private static final Duration LONG_RUN = Trial.WARM_UP.plusMinutes(10);
  private static final Duration SHORT_RUN = Trial.WARM_UP.plusMinutes(3);

  private final List<Long> seeds;
  private final boolean everyBin;
  private final Options options;

  private Study(List<Long> seeds, boolean everyBin, Options options) {
    this.options = options;
    this.everyBin = everyBin;
    this.seeds = seeds;
  }

  public static void main(String[] args) {
    Options options =
        new Options(
            args,
            "--part",
            "--seeds",
            "--first-seed",
            "--contacts",
            "--movements",
            "--bins",
            "--links",
            "--case");
    String contacts = options.text("--contacts").orElse("");
    String movements = options.text("--movements").orElse("");
    boolean everyBin = isChosen(options, "--bins", "all");
    Study study = new Study(options.seeds(1, contacts.isEmpty() ? 2 : 1), everyBin, options);
    try {
      if (!contacts.isEmpty() && isChosen(options, "--links", "scripted")) {
        ScriptedReplay.run(ContactTrace.read(Path.of(contacts)), everyBin);
      } else if (!contacts.isEmpty()) {
        Replay.run(study.seeds.get(0), ContactTrace.read(Path.of(contacts)), everyBin);
      } else if (movements.isEmpty()) {
        options.someOf("--part", PARTS).forEach(study::run);
      } else {
        study.files(List.of(movements.split(",", -1)));
      }
    } catch (IOException e) {
      throw Options.usage(String.valueOf(e.getMessage()));
    }
  }

  /** Tells whether an option is given, which can have only that one value. */
  private static boolean isChosen(Options options, String name, String value) {
    return options.text(name).isPresent() && options.someOf(name, List.of(value)).contains(value);
  }

  private void run(String part) {
    switch (part) {
      case "plans" -> changingPlans();
      case "density" -> density();
      case "gps" -> gpsError();
      case "crowd" -> crowd();
      case "chances" -> chances();
      case "radio" -> RadioWalkers.run(seeds, everyBin, options::selectsCase);
      default -> BusyDay.printMemory();
    }
  }

  private void changingPlans() {
    Table table =
        new Table(
            "Square",
            "Provider",
            "60 s ahead, by the plans in force",
            "60 s ahead, by what happened",
            "Now",
            "B/s a node");
    Duration length = Trial.WARM_UP.plusMinutes(10);
    for (int side : List.of(1_000, 1_500)) {
      for (String provider : List.of("trajectory", "radio")) {
        Trial trial =
            repeat(
                new Trial(provider, 0.1, Trial.PLANS),
                seed ->
                    Routes.random(seed, 100, Ground.square(side), Duration.ofMinutes(5), length),
                length);
        List<?> scores =
            provider.equals("radio")
                ? List.of("", "", "")
                : List.of(trial.byPlans, trial.scores.get(4), trial.scores.get(1));
        table.row(side + " m", provider, scores, trial.bytesPerSecond());
      }
    }
  }

  private void density() {
    Table table = table("Nodes", "Loss");
    for (String provider : PREDICTORS) {
      for (int nodes : List.of(10, 40, 100)) {
        Trial trial =
            repeat(
                asPublished(provider, 0, Trial.PLANS),
                seed -> Routes.steady(seed, nodes, SQUARE, SHORT_RUN),
                SHORT_RUN);
        row(table, provider, nodes, "0%", trial);
      }
      for (int loss : List.of(0, 10)) {
        Trial trial =
            repeat(asPublished(provider, loss / 100.0, Trial.PLANS), Study::amongPosts, SHORT_RUN);
        row(table, provider, AMONG_POSTS, loss + "%", trial);
      }
    }
  }

  /** Returns a crowd that meets vmn's condition (a): no point is over 89 m from a node. */
  private static Routes amongPosts(long seed) {
    return Routes.steady(seed, 36, SQUARE, SHORT_RUN).withPosts(8, SIDE, SHORT_RUN);
  }

  private void gpsError() {
    Table table = table("Nodes", "GPS error");
    for (String provider : PREDICTORS) {
      for (int error : List.of(0, 3, 10)) {
        Trial trial =
            repeat(
                asPublished(provider, 0, error),
                seed -> Routes.steady(seed, 40, SQUARE, SHORT_RUN),
                SHORT_RUN);
        row(table, provider, 40, error + " m", trial);
      }
    }
  }

  /** Runs the manual's example of vmn among walkers, with no posts. */
  private void crowd() {
    Table table = table("Walkers", "Input");
    crowd(table, "vmn, exact", 20, "plans", inManual(0, Trial.PLANS).with("vmn.mode", "exact"));
    for (int walkers : List.of(5, 10, 20, 50)) {
      crowd(table, "vmn", walkers, "plans", inManual(0, Trial.PLANS));
    }
    for (int walkers : List.of(20, 50)) {
      Trial trial = inManual(0.1, Trial.PLANS).onChannel(250_000);
      crowd(table, "vmn", walkers, "plans, 10% loss, 250 kbit/s", trial);
    }
    crowd(table, "vmn", 20, "GPS, 3 m", inManual(0, 3));
  }

  private void crowd(Table table, String provider, int walkers, String input, Trial trial) {
    repeat(trial, seed -> Routes.steady(seed, walkers, SITE, CROWD_RUN), CROWD_RUN);
    row(table, provider, walkers, input, trial);
  }

  private static Trial inManual(double loss, double gpsError) {
    return new Trial("vmn", loss, gpsError).asInTheManual();
  }

  private void chances() {
    Table table = new Table("Provider", "Input", "Ahead", "Brier score", Calibration.COLUMNS);
    LongFunction<Routes> steady = seed -> Routes.steady(seed, 40, SQUARE, LONG_RUN);
    LongFunction<Routes> fickle =
        seed -> Routes.random(seed, 40, SQUARE, Duration.ofMinutes(5), LONG_RUN);
    for (int error : List.of(3, 10)) {
      chances(
          table, "trajectory", "GPS, " + error + " m", new Trial("trajectory", 0, error), steady);
    }
    Trial replanning = new Trial("trajectory", 0, Trial.PLANS);
    chances(table, "trajectory", "plans that change", replanning, fickle);
    chances(table, "vmn", "GPS, 3 m", new Trial("vmn", 0, 3), steady);
    LongFunction<Routes> walkers = seed -> Routes.steady(seed, 20, SITE, LONG_RUN);
    chances(table, "vmn, the manual's example", "GPS, 3 m", inManual(0, 3), walkers);
    chances(table, "vmn, exact", "GPS, 3 m", asPublished("vmn", 0, 3), steady);
  }

  private void chances(
      Table table, String provider, String input, Trial trial, LongFunction<Routes> routes) {
    if (!options.selectsCase(provider + ", " + input)) {
      return;
    }
    repeat(trial.scoringChances(List.of(10, 60)), routes, LONG_RUN);
    trial.chances.forEach(
        (seconds, chances) ->
            table.row(
                provider,
                input,
                seconds + " s",
                Table.cell("%.3g", chances.brierScore()),
                chances.summary(),
                everyBin ? chances.bins() : List.of()));
  }

  private void files(List<String> files) throws IOException {
    Table table = table("File", "Input");
    for (String file : files) {
      MovementTrace trace = MovementTrace.read(Path.of(file));
      Object name = Path.of(file).getFileName();
      Duration length = Trial.WARM_UP.plus(trace.duration());
      for (String provider : PREDICTORS) {
        try {
          for (double error : List.of(Trial.PLANS, 3.0)) {
            Trial trial =
                repeat(
                    asPublished(provider, 0, error),
                    seed -> Routes.of(trace, Trial.WARM_UP),
                    length);
            row(table, provider, name, error == Trial.PLANS ? "plans" : "GPS, 3 m", trial);
          }
        } catch (IllegalArgumentException e) {
          System.err.println(provider + " refuses " + name + ": " + e.getMessage());
        }
      }
    }
  }

  /** Returns a trial in which vmn is the paper's algorithm alone. */
  private static Trial asPublished(String provider, double loss, double gpsError) {
    return new Trial(provider, loss, gpsError).with("vmn.mode", "exact");
  }

  private Trial repeat(Trial trial, LongFunction<Routes> routes, Duration length) {
    for (long seed : seeds) {
      trial.run(seed, routes.apply(seed), length);
    }
    return trial;
  }

  private static Table table(String first, String second) {
    List<String> times =
        Trial.LOOK_AHEADS.stream().map(s -> s == 0 ? "Now" : "%+d s".formatted(s)).toList();
    return new Table("Provider", first, second, times, "Unknown at +60 s", "B/s a node");
  }

  private static void row(Table table, String provider, Object first, Object second, Trial trial) {
    String unknown = trial.scores.get(4).unknownShare();
    table.row(provider, first, second, trial.scores, unknown, trial.bytesPerSecond());
  }
}
