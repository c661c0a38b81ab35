package dev.earshot.bench.shaped;

import dev.earshot.bench.Figure;
import dev.earshot.bench.Options;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import dev.earshot.lab.Lab;
import java.util.List;
import java.util.function.ObjDoubleConsumer;

/**
 * Runs each case once, with default settings, in network namespaces. It needs Linux, root, iproute2
 * and taskset. {@code --nodes} sizes the crowds, {@code --rate} replaces the shaped bits a second,
 * {@code --seconds} is the length of each measurement, and {@code --patience} the seconds that a
 * crowd gets to meet.
 */
public final class Study {
  private static final List<String> CASES = List.of("room", "router", "cpu", "status");

  private Study() {}

  public static void main(String[] args) throws InterruptedException {
    Options options = new Options(args, "--cases", "--nodes", "--rate", "--seconds", "--patience");
    List<String> cases = options.someOf("--cases", CASES);
    int seconds = options.integer("--seconds", 30);
    int nodes = options.integer("--nodes", 2);
    if (nodes < 2 || nodes > 250 || seconds < 1 || options.integer("--rate", 1) < 1) {
      throw Options.usage("--nodes takes 2 to 250, and --seconds and --rate 1 or more");
    }
    if (!System.getProperty("user.name").equals("root")) {
      throw Options.usage("This study makes network namespaces, which needs root.");
    }
    Table table = new Table("Case", Figure.COLUMNS);
    for (String name : cases) {
      ObjDoubleConsumer<Figure> row =
          (figure, value) -> table.row(name, figure.cells(Summary.of(List.of(value), v -> v)));
      try (Lab lab = new Lab()) {
        Crowd crowd = new Crowd(lab, row, seconds, options.integer("--patience", 300));
        switch (name) {
          case "room" ->
              crowd.onSlowChannel(
                  options.integer("--nodes", 10), options.integer("--rate", 19_200));
          case "cpu" -> crowd.onHalfCore(options.integer("--nodes", 30));
          case "router" ->
              Bottleneck.measure(lab, row, seconds, options.integer("--rate", 10_000_000));
          default -> StatusLoop.measure(lab, row, seconds);
        }
      }
    }
  }
}
