package dev.earshot.bench.status;

import dev.earshot.Earshot;
import dev.earshot.bench.Table;
import dev.earshot.sim.Simulation;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryMXBean;
import java.time.Duration;
import java.util.Locale;

/** Names that come, set a status and go, one after another, beside two nodes that stay. */
final class Turnover {
  private static final int REPORTS = 5;
  private static final Duration STAY = Duration.ofMillis(250);

  private Turnover() {}

  static void print(long seed, int names) {
    Simulation sim = Simulation.seeded(seed);
    sim.start(Earshot.builder("study").id("door"));
    Earshot inside = sim.start(Earshot.builder("study").id("inside"));
    sim.link("door", "inside");
    long[] events = {0};
    inside.subscribe(event -> events[0]++);
    Table table = new Table("Names so far", "Events seen", "Names held", "Heap of all, MB");
    for (int count = 1; count <= names; count++) {
      String id = "visitor-" + count;
      sim.link("door", id);
      try (Earshot visitor = sim.start(Earshot.builder("study").id(id))) {
        visitor.setStatus("number " + count);
        sim.run(STAY);
      }
      sim.run(Duration.ofMillis(10));
      sim.link("door", id, 0, 0);
      if (count % Math.max(1, names / REPORTS) == 0) {
        long held = inside.diagnostics().counters().getOrDefault("earshot.status.names", 0L);
        table.row(count, events[0], held, String.format(Locale.ROOT, "%.1f", heap() / 1e6));
      }
    }
  }

  private static long heap() {
    MemoryMXBean memory = ManagementFactory.getMemoryMXBean();
    memory.gc();
    return memory.getHeapMemoryUsage().getUsed();
  }
}
