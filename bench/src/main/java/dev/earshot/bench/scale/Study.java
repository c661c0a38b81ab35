package dev.earshot.bench.scale;

import static java.time.Duration.ofSeconds;

import dev.earshot.bench.Field;
import dev.earshot.bench.Heap;
import dev.earshot.bench.Mesh;
import dev.earshot.bench.Options;
import dev.earshot.bench.Table;
import java.time.Duration;
import java.util.Set;

/**
 * Starts all nodes of a standard field at once, and times the simulator: for the first minute, in
 * which they meet, and for a calm stretch after it.
 *
 * <pre>
 * bench/run scale [--nodes 1000] [--status sync] [--loss PERCENT] [--calm SECONDS] [--seed 1]
 * </pre>
 */
public final class Study {
  private static final int SAMPLED_NODES = 20;

  private final Mesh mesh;
  private final Field field;
  private final Table table =
      new Table(
          "Stretch",
          "Virtual s",
          "Real s",
          "CPU s",
          "Times real time",
          "Datagrams",
          "Heap after, MiB",
          "Connected nodes present");

  private Study(int seed, int size, double loss) {
    mesh = new Mesh(seed);
    field = Field.standard(mesh.sim, mesh.random, size, loss);
  }

  public static void main(String[] args) {
    Options options = new Options(args, "--nodes", "--status", "--loss", "--calm", "--seed");
    Study study =
        new Study(
            options.integer("--seed", 1),
            options.integer("--nodes", 1_000),
            options.integer("--loss", 0) / 100.0);
    study.measure("Cold start", ofSeconds(60), () -> study.start(options));
    int calm = options.integer("--calm", 600);
    if (calm > 0) {
      study.measure("Calm", ofSeconds(calm), () -> {});
    }
  }

  private void start(Options options) {
    options.text("--status").ifPresent(provider -> mesh.set("status", provider));
    mesh.startAll(field.ids(), field::inRange);
  }

  private void measure(String name, Duration stretch, Runnable first) {
    long datagrams = mesh.sim.datagramsSent();
    Duration cpuBefore = cpuTime();
    long began = System.nanoTime();
    first.run();
    mesh.sim.run(stretch);
    double seconds = (System.nanoTime() - began) / 1e9;
    Duration cpu = cpuTime().minus(cpuBefore);
    table.row(
        name,
        stretch.toSeconds(),
        Table.cell("%.1f", seconds),
        Table.cell("%.1f", cpu.toMillis() / 1e3),
        Table.cell("%.1f", stretch.toSeconds() / seconds),
        mesh.sim.datagramsSent() - datagrams,
        Math.round(Heap.liveMebibytes()),
        present());
  }

  /** Asks some of the nodes about all that are connected to the first. */
  private String present() {
    Set<String> connected = mesh.componentOf(field.ids().get(0));
    long fewest =
        connected.stream()
            .limit(SAMPLED_NODES)
            .map(mesh::node)
            .mapToLong(node -> connected.stream().filter(node::isPresent).count())
            .min()
            .orElseThrow();
    return fewest + " of " + connected.size();
  }

  /** Returns the time of all threads, so that the collector and the compiler count. */
  private static Duration cpuTime() {
    return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO);
  }
}
