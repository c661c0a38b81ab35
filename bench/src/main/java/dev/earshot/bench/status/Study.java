package dev.earshot.bench.status;

import dev.earshot.bench.Options;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Measures {@code sync} and {@code speed} against flooding and the optimum in Waldhorst's model
 * (walk), the delays of {@code sync} (field), and its memory as names come and go (turnover).
 *
 * <pre>
 * bench/run status [--part walk,field,turnover] [--seeds 3] [--first-seed 1]
 *                  [--ranges 75,100,125,150] [--only flood-adaptive,speed,sync] [--names 100000]
 * </pre>
 */
public final class Study {
  private static final List<String> PARTS = List.of("walk", "field", "turnover");
  private static final List<String> PROVIDERS =
      List.of("flood-once", "flood-10s", "flood-adaptive", "speed-published", "speed", "sync");

  private final List<Long> seeds;

  private Study(List<Long> seeds) {
    this.seeds = seeds;
  }

  public static void main(String[] args) {
    Options options =
        new Options(args, "--part", "--seeds", "--first-seed", "--ranges", "--only", "--names");
    List<String> parts = options.someOf("--part", PARTS);
    List<String> providers = options.someOf("--only", PROVIDERS);
    String ranges = options.text("--ranges").orElse("75,100,125,150");
    int names = options.integer("--names", 100_000);
    if (!ranges.matches("[1-9]\\d{0,3}(,[1-9]\\d{0,3})*")) {
      throw Options.usage("--ranges takes metres with commas between them, not " + ranges);
    }
    Study study = new Study(options.seeds(1, 3));
    if (parts.contains("walk")) {
      study.walk(List.of(ranges.split(",", -1)), providers);
    }
    if (parts.contains("field")) {
      study.field();
    }
    if (parts.contains("turnover")) {
      Turnover.print(study.seeds.get(0), names);
    }
  }

  private void walk(List<String> ranges, List<String> providers) {
    Table table = new Table("Range", "Status", "Sustained consistency", "B/s a node");
    List<List<String>> gains = new ArrayList<>();
    for (String metres : ranges) {
      int range = Integer.parseInt(metres);
      double links =
          Summary.of(seeds, seed -> ModelRun.of(new StatusModel(seed), range, "none").bytes())
              .mean();
      Map<String, ModelRun> means = new HashMap<>();
      for (String provider : providers) {
        Summary consistency = new Summary();
        Summary bytes = new Summary();
        for (long seed : seeds) {
          ModelRun walk = ModelRun.of(new StatusModel(seed), range, provider);
          consistency.add(walk.consistency());
          bytes.add(walk.bytes() - links);
        }
        table.row(range + " m", provider, consistency.format("%.3f"), whole(bytes.mean()));
        means.put(provider, new ModelRun(consistency.mean(), bytes.mean()));
      }
      Summary bound = Summary.of(seeds, seed -> Optimum.of(new StatusModel(seed), range));
      table.row(range + " m", "E3 bound", bound.format("%.3f"), "");
      ModelRun flooding = means.get("flood-adaptive");
      ModelRun speed = means.get("speed");
      if (flooding == null || speed == null) {
        continue;
      }
      gains.add(
          List.of(
              range + " m",
              percent(speed.consistency() / flooding.consistency()),
              percent(speed.bytes() / flooding.bytes()),
              whole(links)));
    }
    Table compared =
        new Table("Range", "speed over flood-adaptive: consistency", "bytes", "Link sensing, B/s");
    gains.forEach(compared::row);
  }

  private void field() {
    Table delays = new Table("Standard field", "Longest of 10 trials, s");
    for (double loss : new double[] {0, 0.25}) {
      String suffix = loss == 0 ? "" : ", 25% loss";
      Summary status = Summary.of(seeds, seed -> new FieldTrial(seed, loss).statusDelay());
      delays.row("A status change reaches all" + suffix, status.format("%.2f"));
      Summary newcomer = Summary.of(seeds, seed -> new FieldTrial(seed, loss).newcomerDelay());
      delays.row("A newcomer's `peers()` is complete" + suffix, newcomer.format("%.2f"));
    }
  }

  private static String whole(double value) {
    return Long.toString(Math.round(value));
  }

  private static String percent(double ratio) {
    return Table.cell("%+.1f%%", 100 * (ratio - 1));
  }
}
