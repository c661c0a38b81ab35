package dev.earshot.bench.ns3;

import dev.earshot.bench.Options;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import dev.earshot.bench.ns3.AodvTrial.Result;
import dev.earshot.bench.ns3.AodvTrial.Scenario;
import dev.earshot.bench.ns3.AodvTrial.Size;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Runs each scenario of {@link AodvTrial} without the gate and with it. The defaults are Tran's.
 */
final class AodvReport {
  private static final int MIN_SECONDS = 3;

  private AodvReport() {}

  static void print(String[] args, Path program) {
    Options options =
        new Options(args, "--seeds", "--first-seed", "--nodes", "--flows", "--seconds", "--case");
    Size size =
        new Size(
            options.integer("--nodes", 200),
            options.integer("--flows", 25),
            options.integer("--seconds", 300));
    if (size.flows() < 1 || size.nodes() < 2 * size.flows() || size.seconds() < MIN_SECONDS) {
      throw Options.usage(
          "--flows takes 1 to half of --nodes, and --seconds " + MIN_SECONDS + " or more");
    }
    List<Long> seeds = options.seeds(1, 1);
    Table table =
        new Table(
            "Case",
            "Gate",
            "Delivery, %",
            "Held back, %",
            "AODV packets",
            "AODV, B/s a node",
            "Presence, B/s a node");
    for (Scenario scenario : Scenario.values()) {
      if (!options.selectsCase(scenario.label)) {
        continue;
      }
      for (boolean isGated : List.of(false, true)) {
        List<Result> runs = new ArrayList<>();
        for (long seed : seeds) {
          try (AodvTrial trial = new AodvTrial(scenario, size, isGated, seed, program)) {
            runs.add(trial.run());
          }
        }
        table.row(
            scenario.label,
            isGated ? "on" : "off",
            Summary.of(runs, run -> 100 * run.delivery()).format("%.1f"),
            Summary.of(runs, run -> 100 * run.heldBack()).format("%.1f"),
            Summary.of(runs, Result::routingPackets).format("%.0f"),
            Summary.of(runs, Result::routingLoad).format("%.0f"),
            Summary.of(runs, Result::presenceLoad).format("%.0f"));
      }
    }
  }
}
