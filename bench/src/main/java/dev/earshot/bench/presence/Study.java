package dev.earshot.bench.presence;

import dev.earshot.bench.Field;
import dev.earshot.bench.Mesh;
import dev.earshot.bench.Options;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import dev.earshot.sim.Topology;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Measures the three kinds of presence side by side, with all other modules at their defaults.
 *
 * <pre>
 * bench/run presence [--seeds 3] [--first-seed 1] [--topology FILE] [--rate 6000000]
 *                    [--only bloom,periodic,quiet] [--case TEXT] [--set key=value]
 * </pre>
 */
public final class Study {
  private static final int LARGEST = 10_000;

  private static final List<String> KINDS = List.of("bloom", "periodic", "quiet");

  private record Figure(String name, String format) {}

  /** One experiment and the figures that it returns. A large one runs once, on quiet phases. */
  private record Case(String name, Function<Mesh, double[]> run, List<Figure> figures) {
    Case(String name, Function<Mesh, double[]> run, Figure... figures) {
      this(name, run, List.of(figures));
    }

    boolean isLarge() {
      return name.contains("10,000 nodes");
    }
  }

  private static final Figure TRAFFIC = new Figure("B/s a node", "%.0f");
  private static final Figure SECONDS = new Figure("s", "%.2f");
  private static final Figure ABSENCE = new Figure("% of samples", "%.4f");
  private static final Figure LEFTS = new Figure("false `LEFT` events", "%.0f");
  private static final Figure PRESENT = new Figure("in 10,000", "%.3f");
  private static final Figure REPORTED = new Figure("reported", "%.3f");

  private final List<Case> cases = new ArrayList<>();

  private Study() {}

  public static void main(String[] args) {
    Options options =
        new Options(
            args, "--seeds", "--first-seed", "--topology", "--only", "--case", "--set", "--rate");
    Study study = new Study();
    study.addTraffic();
    study.addDelays();
    study.addFalseAbsence(options);
    study.addFalsePresence();
    study.print(options);
  }

  private void addTraffic() {
    for (double loss : new double[] {0, 0.05}) {
      String suffix = loss == 0 ? "" : ", 5% loss";
      idle("standard field" + suffix, mesh -> mesh.startField(200, loss));
      idle("10 nodes" + suffix, mesh -> mesh.startField(10, loss));
      idle("1,000 nodes" + suffix, mesh -> mesh.startField(1_000, loss));
      idle("50 that all hear each other" + suffix, mesh -> startLan(mesh, 50, loss));
    }
    cases.add(new Case("200 moving nodes", Delays::moving, TRAFFIC));
  }

  /** Starts nodes that all hear each other. */
  private static void startLan(Mesh mesh, int nodes, double loss) {
    Field field = new Field(mesh.sim, mesh.random, nodes, 10, 250, loss);
    mesh.startAll(field.ids(), field::inRange);
  }

  private static void start(Mesh mesh, Topology map) {
    map.applyTo(mesh.sim);
    mesh.startAll(map.nodes(), (a, b) -> map.delivery(a, b) > 0 && map.delivery(b, a) > 0);
  }

  private void idle(String name, Consumer<Mesh> layout) {
    cases.add(new Case("Idle, " + name, mesh -> Delays.idle(mesh, layout), TRAFFIC));
  }

  private void addDelays() {
    cases.add(new Case("Newcomer present at all", Delays::arrival, SECONDS));
    cases.add(new Case("Absent after `close()`", c -> Delays.departure(c, 0, true), SECONDS));
    cases.add(new Case("Absent after a crash", c -> Delays.departure(c, 0, false), SECONDS));
    cases.add(
        new Case(
            "Absent after a crash, 5 minutes later",
            c -> Delays.departure(c, 0, false, 300),
            SECONDS));
    cases.add(
        new Case("Absent after a crash, 25% loss", c -> Delays.departure(c, 0.25, false), SECONDS));
    cases.add(new Case("Far side absent after a partition", Delays::partition, SECONDS));
    Figure slowest = new Figure("s to the slowest absence", "%.1f");
    cases.add(new Case("Churn among 1,000", Delays::churn, slowest, TRAFFIC));
  }

  private void addFalseAbsence(Options options) {
    absence("calm field", mesh -> mesh.startField(200, 0), 60, false);
    absence("calm chain, 25% loss", mesh -> mesh.startChain("", 10, 0.25), 3_600, false);
    absence("field, 25% loss", mesh -> mesh.startField(200, 0.25), 120, true);
    absence("chain, 25% loss", mesh -> mesh.startChain("", 10, 0.25), 3_600, true);
    absence("chain, 50% loss", mesh -> mesh.startChain("", 10, 0.5), 3_600, true);
    options
        .topology()
        .ifPresent(map -> absence("NetJSON mesh", mesh -> start(mesh, map), 600, true));
  }

  private void absence(String name, Consumer<Mesh> layout, int seconds, boolean crashes) {
    Function<Mesh, double[]> run = mesh -> Accuracy.falseAbsence(mesh, layout, seconds, crashes);
    cases.add(new Case("False absence, " + name, run, ABSENCE, LEFTS));
  }

  private void addFalsePresence() {
    for (int nodes : new int[] {2, 200, 1_000}) {
      String name = "False presence, %,d nodes".formatted(nodes);
      cases.add(new Case(name, mesh -> falsePresence(mesh, nodes, 5_000_000), PRESENT, REPORTED));
    }
    Function<Mesh, double[]> papers =
        mesh -> {
          for (String provider : List.of("bloom", "phase")) {
            mesh.set(provider + ".cells", "1024").set(provider + ".hashes", "4");
          }
          return falsePresence(mesh, 200, 200_000);
        };
    cases.add(
        new Case(
            "False presence, m = 1024, k = 4",
            papers,
            new Figure("in 10,000", "%.0f"),
            new Figure("reported", "%.0f")));
    Figure state = new Figure("KiB of state a node", "%.0f");
    cases.add(new Case("False presence, 10,000 nodes", Study::largest, PRESENT, REPORTED, state));
  }

  private static double[] falsePresence(Mesh mesh, int nodes, int queries) {
    mesh.startField(nodes, 0);
    mesh.run(nodes < LARGEST ? 40 : 15);
    return Accuracy.falsePresence(mesh, queries);
  }

  /** The names of 10,000 nodes at each of 10,000 nodes would not fit one JVM. */
  private static double[] largest(Mesh mesh) {
    double[] rates = falsePresence(mesh.set("status", "none"), LARGEST, 10_000_000);
    double state =
        mesh.ids().stream()
            .limit(20)
            .mapToDouble(id -> Footprint.kibibytes(mesh.node(id)))
            .max()
            .orElseThrow();
    return new double[] {rates[0], rates[1], state};
  }

  private void print(Options options) {
    List<String> kinds = options.someOf("--only", KINDS);
    List<Long> seeds = options.seeds(1, 3);
    int rate = options.integer("--rate", Mesh.USUAL_RATE);
    Table table = new Table("Case", "Figure", kinds);
    for (Case each : cases) {
      if (options.selectsCase(each.name())) {
        List<List<double[]>> columns = new ArrayList<>();
        for (String kind : kinds) {
          int runs = !each.isLarge() ? seeds.size() : kind.equals("quiet") ? 1 : 0;
          Map<String, String> settings = settings(kind, options);
          columns.add(
              seeds.stream()
                  .limit(runs)
                  .map(seed -> each.run().apply(new Mesh(seed).sharing(rate).set(settings)))
                  .toList());
        }
        IntStream.range(0, each.figures().size()).forEach(i -> row(table, each, i, columns));
      }
    }
  }

  /** Prints one figure of a case. A column holds what the case returned for each seed. */
  private static void row(Table table, Case each, int index, List<List<double[]>> columns) {
    Figure figure = each.figures().get(index);
    Function<List<double[]>, String> cell =
        runs ->
            runs.isEmpty()
                ? "not run"
                : Summary.of(runs, run -> run[index]).format(figure.format());
    table.row(each.name(), figure.name(), columns.stream().map(cell).toList());
  }

  private static Map<String, String> settings(String kind, Options options) {
    Map<String, String> settings = new LinkedHashMap<>();
    switch (kind) {
      case "bloom" -> settings.put("presence", "bloom");
      case "periodic" -> settings.put("phase.mode", "periodic");
      default -> {}
    }
    options
        .text("--set")
        .map(pair -> pair.split("=", 2))
        .ifPresent(pair -> settings.put(pair[0], pair.length > 1 ? pair[1] : ""));
    return settings;
  }
}
