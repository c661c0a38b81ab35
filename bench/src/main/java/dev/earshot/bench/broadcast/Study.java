package dev.earshot.bench.broadcast;

import dev.earshot.bench.Options;
import dev.earshot.bench.StudyProvider;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import dev.earshot.bench.broadcast.Trial.Result;
import dev.earshot.bench.broadcast.Trial.Setup;
import dev.earshot.spi.BroadcastProtocol;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Measures RAPID, flooding and GOSSIP3 on the field of the RAPID paper. Presence and status are off
 * unless {@code --services all} is given.
 *
 * <pre>
 * bench/run broadcast [--seeds 3] [--first-seed 1] [--case TEXT] [--services none|all]
 * </pre>
 */
public final class Study {
  private static final int NODES = 1_000;
  private static final double SIDE = 3_500;

  private static final StudyProvider<BroadcastProtocol> FLOODING =
      Gossip3.provider("flooding", 0x48, 1);
  private static final StudyProvider<BroadcastProtocol> GOSSIP3 =
      Gossip3.provider("gossip3", 0x49, 0.65);
  private static final StudyProvider<BroadcastProtocol> RAPID =
      StudyProvider.shipped(BroadcastProtocol.class, "rapid");

  /** Cases with more senders than this run on the first seed alone. */
  private static final int MANY_SENDERS = 20;

  /** The runs without senders, by set-up and seed, which several cases share. */
  private static final Map<Map.Entry<Setup, Long>, Result> IDLE = new HashMap<>();

  /** A run, beside that of flooding and that without senders on the same seed. */
  private record Outcome(Result run, Result flood, Result idle) {
    double bytesAboveIdle() {
      return (run.bytes() - idle.bytes()) / (flood.bytes() - idle.bytes());
    }
  }

  private Study() {}

  public static void main(String[] args) {
    Options options = new Options(args, "--seeds", "--first-seed", "--case", "--services");
    List<Long> seeds = options.seeds(1, 3);
    Map<String, String> settings =
        switch (options.text("--services").orElse("none")) {
          case "none" -> Map.of("presence", "none", "status", "none");
          case "all" -> Map.of();
          default -> throw Options.usage("--services takes none or all");
        };
    System.out.println("Past " + MANY_SENDERS + " senders, the first seed alone");
    Table table =
        new Table(
            "Case",
            "Protocol",
            "Delivery, %",
            "Twice",
            "Data sends ÷ flooding",
            "Bytes above idle ÷ flooding",
            "All bytes ÷ flooding",
            "99% within, s");
    cases()
        .forEach(
            (name, setup) -> {
              if (options.selectsCase(name)) {
                int runs = setup.senders() > MANY_SENDERS ? 1 : seeds.size();
                compare(table, name, setup, settings, seeds.subList(0, runs));
              }
            });
  }

  private static Map<String, Setup> cases() {
    Map<String, Setup> cases = new LinkedHashMap<>();
    cases.put("Still, 10% loss", new Setup(NODES, SIDE, 0.1, false, 5, 0));
    cases.put(
        "Three times as dense, 10% loss", new Setup(NODES, SIDE / Math.sqrt(3), 0.1, false, 5, 0));
    for (int senders : new int[] {1, 20, 200}) {
      cases.put("Moving, " + senders + "/s", new Setup(NODES, SIDE, 0, true, senders, 0));
    }
    for (int percent : new int[] {20, 40}) {
      cases.put(
          percent + "% selfish, 10% loss", new Setup(NODES, SIDE, 0.1, false, 10, percent / 100.0));
    }
    return cases;
  }

  private static void compare(
      Table table, String name, Setup setup, Map<String, String> settings, List<Long> seeds) {
    Setup silent = new Setup(setup.nodes(), setup.side(), setup.loss(), setup.moving(), 0, 0);
    List<Result> idle =
        seeds.stream()
            .map(
                seed ->
                    IDLE.computeIfAbsent(
                        Map.entry(silent, seed),
                        unused -> new Trial(silent, FLOODING, settings, seed).run()))
            .toList();
    List<Result> floods = run(setup, FLOODING, settings, seeds);
    for (StudyProvider<BroadcastProtocol> scheme : List.of(FLOODING, GOSSIP3, RAPID)) {
      List<Result> runs = scheme.equals(FLOODING) ? floods : run(setup, scheme, settings, seeds);
      List<Outcome> outcomes =
          IntStream.range(0, seeds.size())
              .mapToObj(i -> new Outcome(runs.get(i), floods.get(i), idle.get(i)))
              .toList();
      table.row(
          name,
          scheme.name(),
          Summary.of(runs, run -> 100 * run.delivery()).format("%.3f"),
          runs.stream().mapToLong(Result::twice).sum(),
          Summary.of(outcomes, o -> o.run.dataSends() / o.flood.dataSends()).format("%.2f"),
          Summary.of(outcomes, Outcome::bytesAboveIdle).format("%.2f"),
          Summary.of(outcomes, o -> o.run.bytes() / o.flood.bytes()).format("%.2f"),
          Summary.of(runs, Result::p99Seconds).format("%.1f"));
    }
  }

  private static List<Result> run(
      Setup setup,
      StudyProvider<BroadcastProtocol> scheme,
      Map<String, String> settings,
      List<Long> seeds) {
    return seeds.stream().map(seed -> new Trial(setup, scheme, settings, seed).run()).toList();
  }
}
