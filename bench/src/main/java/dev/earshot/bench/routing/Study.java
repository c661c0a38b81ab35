package dev.earshot.bench.routing;

import dev.earshot.bench.Options;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Measures delivery along lossy chains, what the presence gate saves, and how true distances are.
 * Without presence the gate is open. The options of the second line are for distances.
 *
 * <pre>
 * bench/run routing [--seeds 3] [--first-seed 1] [--part chains,gate,distance]
 *     [--nodes 200] [--rate 6000000] [--lookup pdi] [--calls 30] [--case REGEX]
 * </pre>
 */
public final class Study {
  private static final int LARGEST = 64 << 10;
  private static final int FLOWS = 25;

  /** One seed's runs: no sends, sends to absent peers, to present peers, and to both. */
  private record Runs(
      GateTrial.Result idle,
      GateTrial.Result absent,
      GateTrial.Result present,
      GateTrial.Result both) {}

  private Study() {}

  public static void main(String[] args) {
    Options options =
        new Options(
            args,
            "--seeds",
            "--first-seed",
            "--part",
            "--nodes",
            "--rate",
            "--lookup",
            "--calls",
            "--case");
    List<String> parts = options.someOf("--part", List.of("chains", "gate", "distance"));
    List<Long> seeds = options.seeds(1, 3);
    if (parts.contains("chains")) {
      chains(seeds);
    }
    if (parts.contains("gate")) {
      gate(seeds);
    }
    if (parts.contains("distance")) {
      distance(options, seeds);
    }
  }

  private static void distance(Options options, List<Long> seeds) {
    Map<DistanceTrial.Call, DistanceTrial.Tally> tallies = new LinkedHashMap<>();
    for (DistanceTrial.Call call : DistanceTrial.Call.values()) {
      if (options.selectsCase(call.label)) {
        tallies.put(call, new DistanceTrial.Tally());
      }
    }
    for (long seed : seeds) {
      DistanceTrial trial =
          new DistanceTrial(
              options.integer("--nodes", 200),
              options.integer("--rate", 6_000_000),
              options.text("--lookup").orElse("pdi"),
              seed);
      tallies.forEach((call, tally) -> trial.run(call, options.integer("--calls", 30), tally));
    }
    Table table =
        new Table(
            "Call", "Distances", "True, %", "Or one more, %", "Unknown, %", "Seconds", "kB a call");
    tallies.forEach(
        (call, tally) ->
            table.row(
                call.label,
                tally.answers,
                Table.cell("%.1f", 100.0 * tally.exact / tally.answers),
                Table.cell("%.1f", 100.0 * (tally.exact + tally.oneMore) / tally.answers),
                Table.cell("%.1f", 100.0 * tally.unknown / tally.answers),
                call == DistanceTrial.Call.LATER
                    ? ""
                    : Table.cell("%.2f", tally.seconds / tally.calls),
                Table.cell("%.0f", tally.bytes / tally.calls / 1e3)));
  }

  private static void chains(List<Long> seeds) {
    Map<String, ChainTrial.Setup> cases = new LinkedHashMap<>();
    cases.put(
        "10 hops, 25% loss, 1,000 broadcasts and 1,000 sends of 512 B",
        new ChainTrial.Setup(10, 0.25, 1_200, 0, 1_000, 1_000, 512));
    cases.put("The same, 50% loss", new ChainTrial.Setup(10, 0.5, 1_200, 0, 1_000, 1_000, 512));
    cases.put(
        "5 hops, 10% loss, one send of 64 KiB",
        new ChainTrial.Setup(5, 0.1, 1_200, 0, 1, 0, LARGEST));
    cases.put("The same, 200-byte datagrams", new ChainTrial.Setup(5, 0.1, 200, 0, 1, 0, LARGEST));
    cases.put(
        "The same, sharing 1 Mbit/s",
        new ChainTrial.Setup(5, 0.1, 1_200, 1_000_000, 1, 0, LARGEST));
    cases.put(
        "5 hops, 10% loss, one broadcast of 64 KiB",
        new ChainTrial.Setup(5, 0.1, 1_200, 0, 0, 1, LARGEST));
    cases.put(
        "That broadcast, 200-byte datagrams", new ChainTrial.Setup(5, 0.1, 200, 0, 0, 1, LARGEST));
    cases.put(
        "That broadcast, sharing 1 Mbit/s",
        new ChainTrial.Setup(5, 0.1, 1_200, 1_000_000, 0, 1, LARGEST));
    cases.put(
        "3 hops, 5% loss, 100 sends of 64 KiB",
        new ChainTrial.Setup(3, 0.05, 1_200, 0, 100, 0, LARGEST));
    cases.put(
        "Those sends, sharing 54 Mbit/s",
        new ChainTrial.Setup(3, 0.05, 1_200, 54_000_000, 100, 0, LARGEST));
    Table table =
        new Table(
            "Case",
            "Delivery, %",
            "Twice, damaged or out of order",
            "Seconds",
            "Bytes sent per payload byte and hop");
    cases.forEach(
        (name, setup) -> {
          List<ChainTrial.Result> runs =
              seeds.stream().map(seed -> new ChainTrial(setup, seed).run()).toList();
          table.row(
              name,
              Summary.of(runs, run -> 100 * run.delivery()).format("%.2f"),
              runs.stream().mapToInt(ChainTrial.Result::faults).sum(),
              Summary.of(runs, ChainTrial.Result::seconds).format("%.2f"),
              Summary.of(runs, ChainTrial.Result::bytesPerPayloadByte).format("%.1f"));
        });
  }

  private static void gate(List<Long> seeds) {
    Table table =
        new Table(
            "Field",
            "Gate",
            "Idle, kB",
            "Added by sends to absent peers, kB",
            "Delivery to present peers, %",
            "The same beside those sends, %");
    for (boolean moving : new boolean[] {false, true}) {
      for (String presence : List.of("phase", "none")) {
        List<Runs> runs = seeds.stream().map(seed -> runs(moving, presence, seed)).toList();
        table.row(
            moving ? "Moving, sharing 11 Mbit/s" : "Still, 5% loss",
            presence.equals("none") ? "off" : "on",
            Summary.of(runs, run -> run.idle().bytes() / 1e3).format("%.0f"),
            Summary.of(runs, run -> (run.absent().bytes() - run.idle().bytes()) / 1e3)
                .format("%.0f"),
            Summary.of(runs, run -> 100 * run.present().delivery()).format("%.2f"),
            Summary.of(runs, run -> 100 * run.both().delivery()).format("%.2f"));
      }
    }
  }

  private static Runs runs(boolean moving, String presence, long seed) {
    return new Runs(
        new GateTrial(new GateTrial.Setup(moving, presence, 0, 0), seed).run(),
        new GateTrial(new GateTrial.Setup(moving, presence, 0, FLOWS), seed).run(),
        new GateTrial(new GateTrial.Setup(moving, presence, FLOWS, 0), seed).run(),
        new GateTrial(new GateTrial.Setup(moving, presence, FLOWS, FLOWS), seed).run());
  }
}
