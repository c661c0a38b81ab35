package dev.earshot.bench.structured;

import dev.earshot.bench.Options;
import java.util.List;
import java.util.Optional;

/**
 * Measures {@code rigs} and {@code valley-walk} on Shin's meshes: 50 nodes a square kilometre, at
 * least 100 m apart, with a range of 250 m. Presence runs with its defaults.
 *
 * <pre>
 * bench/run structured [--part hops,costs,large,healing,churn,topology] [--topology FILE]
 *                      [--seeds 10] [--first-seed 11]
 *                      [--nodes 1000] [--changes 200] [--leaves 50] [--offer-every 10]
 *                      [--loss 0] [--rate 0] [--only rigs,valley-walk]
 * </pre>
 *
 * <p>The tables of costs use the first seed alone. The options from {@code --nodes} on are for the
 * part churn; {@code --leaves} and {@code --loss} are percentages.
 */
public final class Study {
  private static final List<String> PARTS =
      List.of("hops", "costs", "large", "healing", "churn", "topology");

  private Study() {}

  public static void main(String[] args) {
    Options options =
        new Options(
            args,
            "--part",
            "--topology",
            "--first-seed",
            "--seeds",
            "--nodes",
            "--changes",
            "--leaves",
            "--offer-every",
            "--loss",
            "--rate",
            "--only");
    List<String> parts = options.someOf("--part", PARTS);
    Optional<Graph> topology = options.topology().map(Graph::of);
    if (parts.equals(List.of("topology")) && topology.isEmpty()) {
      throw Options.usage("--part topology needs --topology and a file");
    }
    List<Long> seeds = options.seeds(11, parts.equals(List.of("churn")) ? 1 : 10);
    long first = seeds.get(0);

    List<Scheme> all =
        List.of(
            Scheme.RIGS,
            Scheme.LM,
            new Scheme(Scheme.Kind.KD, 10),
            new Scheme(Scheme.Kind.RANDOM_WALK, 5),
            new Scheme(Scheme.Kind.EXPANDING_RING, 5),
            Scheme.PDI);
    for (String part : parts) {
      switch (part) {
        case "hops" -> Hops.print(seeds);
        case "costs" ->
            Costs.print("10% loss", Graph.mesh(first, 100, 0.1), first, all, 2_500, 120);
        case "large" -> Costs.print("No loss", Graph.mesh(first, 1_000, 0), first, all, 500, 20);
        case "healing" -> Healing.print(seeds, List.of(Scheme.RIGS, Scheme.LM));
        case "churn" -> churn(options, seeds);
        default ->
            topology.ifPresent(
                graph ->
                    Costs.print(
                        "Topology",
                        graph,
                        first,
                        List.of(Scheme.RIGS, Scheme.LM, Scheme.PDI),
                        2_500,
                        300));
      }
    }
  }

  private static void churn(Options options, List<Long> seeds) {
    Churn.Setup setup =
        new Churn.Setup(
            options.integer("--nodes", 1_000),
            options.integer("--changes", 200),
            options.integer("--leaves", 50),
            options.integer("--offer-every", 10),
            options.integer("--loss", 0) / 100.0,
            options.integer("--rate", 0));
    if (setup.nodes() < 3 || setup.changes() < 1 || setup.offerEvery() < 1) {
      throw Options.usage("--nodes starts at 3, and --changes and --offer-every at 1");
    }
    long leaves = (long) setup.changes() * setup.leavePercent() / 100;
    if (setup.leavePercent() > 100 || setup.loss() >= 1 || leaves > setup.nodes() - 3) {
      throw Options.usage("--leaves and --loss are percentages, and three nodes must stay");
    }
    Churn.print(
        setup,
        seeds,
        options.someOf("--only", List.of("rigs", "valley-walk")).stream()
            .map(name -> name.equals("rigs") ? Scheme.RIGS : Scheme.LM)
            .toList());
  }
}
