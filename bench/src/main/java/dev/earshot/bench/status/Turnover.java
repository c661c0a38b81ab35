package dev.earshot.bench.status;

import dev.earshot.Earshot;
import dev.earshot.bench.Heap;
import dev.earshot.bench.Mesh;
import dev.earshot.bench.Table;
import dev.earshot.sim.Simulation;
import java.time.Duration;

/** Names that come, set a status and go, one after another, beside two nodes that stay. */
final class Turnover {
  private static final int REPORTS = 5;
  private static final double FAR = 1_000;
  private static final Duration STAY = Duration.ofMillis(250);

  private Turnover() {}

  static void print(long seed, int names) {
    // The radio provider's log of encounters has a bound of its own, and is not measured here.
    Mesh mesh = new Mesh(seed).without("neighbors");
    Simulation sim = mesh.sim;
    sim.radio(100, 0);
    // The simulation keeps a record of each id. All are made now, so as not to count as growth.
    for (int count = 1; count <= names; count++) {
      sim.place("visitor-" + count, count, FAR);
    }
    sim.place("door", 80, 0);
    sim.place("inside", 160, 0);
    mesh.start("door");
    Earshot inside = mesh.start("inside");
    long[] events = {0};
    inside.subscribe(event -> events[0]++);
    Table table = new Table("Names so far", "Events seen", "Names held", "Heap of all, MiB");
    for (int count = 1; count <= names; count++) {
      String id = "visitor-" + count;
      sim.place(id, 0, 0);
      mesh.start(id).setStatus("number " + count);
      sim.run(STAY);
      mesh.close(id);
      sim.run(Duration.ofMillis(10));
      sim.place(id, count, FAR);
      if (count % Math.max(1, names / REPORTS) == 0) {
        long held = mesh.meter("inside", "earshot.status.names");
        table.row(count, events[0], held, Table.cell("%.1f", Heap.liveMebibytes()));
      }
    }
  }
}
