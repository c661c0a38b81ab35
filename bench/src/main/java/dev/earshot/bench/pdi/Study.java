package dev.earshot.bench.pdi;

import dev.earshot.bench.Options;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Runs the workloads of Waldhorst's dissertation over {@code lookup=pdi}.
 *
 * <pre>bench/run pdi [--part NAME] [--seeds 1] [--first-seed 1] [--seconds 7200] [--rows 1,2]</pre>
 *
 * <p>{@code --rows} picks cases of the part warming.
 */
public final class Study {
  private final List<Long> seeds;
  private final int seconds;

  private Study(Options options) {
    seeds = options.seeds(1, 1);
    seconds = options.integer("--seconds", 7_200);
  }

  public static void main(String[] args) {
    Options options = new Options(args, "--part", "--first-seed", "--seeds", "--seconds", "--rows");
    Study study = new Study(options);
    Map<String, Runnable> parts = new LinkedHashMap<>();
    parts.put("recipe", study::recipe);
    parts.put("sharing", study::sharing);
    parts.put("sweep", study::sweep);
    parts.put("freshness", study::freshness);
    parts.put("mechanisms", study::mechanisms);
    parts.put("messaging", study::messaging);
    parts.put("portal", study::portal);
    parts.put("web", study::web);
    parts.put("model", () -> ModelCheck.print(study.seeds.get(0), 4 * study.seconds));
    List<String> rows =
        IntStream.rangeClosed(1, ModelCheck.cases()).mapToObj(String::valueOf).toList();
    List<Integer> chosen = options.someOf("--rows", rows).stream().map(Integer::valueOf).toList();
    parts.put("warming", () -> ModelCheck.printWarming(study.seeds, chosen));
    options.someOf("--part", List.copyOf(parts.keySet())).stream()
        .map(parts::get)
        .forEach(Runnable::run);
  }

  private void recipe() {
    Rows rows = new Rows("File sharing by the recipe", Workloads.fileSharing(false));
    rows.add("64 nodes", Scenario.recipe(64));
    rows.add("64 nodes, with churn", Scenario.recipe(64), Workloads.fileSharing(true));
  }

  private void sharing() {
    Rows rows = new Rows("File sharing", Workloads.fileSharing(false));
    rows.add("64 nodes", Scenario.of(64));
    rows.add("100 nodes", Scenario.of(100));
  }

  private void sweep() {
    Rows rows = new Rows("File sharing", Workloads.fileSharing(false));
    rows.sweep(Scenario.of(64), List.of(20, 40), List.of(0, 32, 128, 512));
    rows.add("1,000 s timeouts", Scenario.of(64).timeouts(1_000));
  }

  private void freshness() {
    Rows rows = new Rows("Changing files, 80 nodes", Workloads.fileSharing(true));
    Scenario both = Scenario.of(80).timeouts(1_000).invalidations(128);
    rows.add("Timeouts and invalidation", both);
    rows.add("The same with presence: the defaults", both.set("presence", "phase"));
  }

  private void mechanisms() {
    Rows rows = new Rows("Changing files, 80 nodes", Workloads.fileSharing(true));
    rows.add("No mechanism", Scenario.of(80));
    rows.add("Timeouts alone", Scenario.of(80).timeouts(1_000));
    rows.add("Invalidation floods alone", Scenario.of(80).invalidations(0));
    rows.add("Floods and invalidation caches", Scenario.of(80).invalidations(128));
  }

  private void messaging() {
    Rows rows = new Rows("Instant messaging", Workloads::messaging);
    Scenario bare = Scenario.of(64).cache(128);
    Scenario passive = bare.timeouts(600).invalidations(256);
    Scenario usual = passive.activeResponses(120);
    rows.add("64 nodes, cache 128", usual);
    rows.sweep(usual, List.of(20, 100), List.of(16));
    rows.add("No active responses", passive);
    rows.add("No timeouts or invalidation", bare.activeResponses(120));
    rows.add("With presence", usual.set("presence", "phase"));
  }

  private void portal() {
    Rows rows = new Rows("Information portal", Workloads.portal(true));
    rows.add("100 nodes", Scenario.of(100));
    rows.sweep(Scenario.of(100), List.of(30, 180), List.of(32));
    rows.add("No active responses", Scenario.of(100), Workloads.portal(false));
  }

  private void web() {
    Rows rows = new Rows("Web search", Workloads.webSearch(8, 30));
    rows.add("100 nodes, 8 infostations", Scenario.of(100));
    rows.sweep(Scenario.of(100), List.of(30), List.of(32));
    rows.add("2 infostations", Scenario.of(100), Workloads.webSearch(2, 30));
    rows.add("16 infostations", Scenario.of(100), Workloads.webSearch(16, 30));
  }

  /** A table with a row for each scenario. */
  private final class Rows {
    private final Table table;
    private final Consumer<Trial> usualWorkload;

    Rows(String title, Consumer<Trial> workload) {
      table = new Table(title, "Hit rate", "Stale hits, %", "KB a query");
      usualWorkload = workload;
    }

    /** Varies one thing at a time. */
    void sweep(Scenario usual, List<Integer> nodeCounts, List<Integer> cacheSizes) {
      for (int nodes : nodeCounts) {
        add(nodes + " nodes", new Scenario(nodes, usual.range(), usual.hops(), usual.settings()));
      }
      List.of(75, 160).forEach(range -> add("Range " + range + " m", usual.range(range)));
      cacheSizes.forEach(size -> add("Cache " + size, usual.cache(size)));
      List.of(1, 2).forEach(hops -> add("TTL " + hops, usual.hops(hops)));
    }

    void add(String name, Scenario scenario) {
      add(name, scenario, usualWorkload);
    }

    void add(String name, Scenario scenario, Consumer<Trial> workload) {
      Summary hits = new Summary();
      Summary stale = new Summary();
      Summary kilobytes = new Summary();
      for (long seed : seeds) {
        Trial trial = new Trial(scenario, seed, seconds);
        workload.accept(trial);
        Trial.Tally tally = trial.run();
        hits.add(tally.hitRate());
        stale.add(100 * tally.staleRate());
        kilobytes.add(tally.bytesPerQuery() / 1_000);
      }
      table.row(name, hits.format("%.3f"), stale.format("%.2f"), kilobytes.format("%.1f"));
    }
  }
}
