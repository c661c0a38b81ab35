package dev.earshot.bench.shaped;

import dev.earshot.bench.Figure;
import dev.earshot.bench.Summary;
import dev.earshot.lab.Host;
import dev.earshot.lab.Lab;
import java.util.List;
import java.util.function.ObjDoubleConsumer;

/** One thread calls {@code setStatus} as fast as it can, while a second node looks on. */
final class StatusLoop {
  private static final int HEAP_SAMPLES = 4;

  private StatusLoop() {}

  static void measure(Lab lab, ObjDoubleConsumer<Figure> row, int seconds)
      throws InterruptedException {
    Host host = lab.host("host");
    Remote busy = new Remote(host, "busy", "-Xmx2g");
    Remote onlooker = new Remote(host, "onlooker");
    Crowd.startPair(busy, onlooker);
    double calm = busy.ask("heap");
    busy.tell("set-statuses");
    Summary heap = new Summary();
    for (int i = 0; i < HEAP_SAMPLES; i++) {
      Thread.sleep(seconds * 1_000L / HEAP_SAMPLES);
      heap.add(busy.ask("heap"));
    }
    row.accept(Figure.gain("Calls, millions"), busy.ask("status-calls") / 1e6);
    row.accept(Figure.cost("Live heap before, MiB"), calm);
    row.accept(Figure.atMost("Its greatest growth, MiB", 5), heap.max() - calm);
    row.accept(Figure.atMost("False LEFT", 0), Crowd.total(List.of(busy, onlooker), "departures"));
  }
}
