package dev.earshot.bench.reading;

import static java.util.stream.Collectors.joining;

import dev.earshot.bench.Options;
import dev.earshot.bench.Table;
import dev.earshot.sim.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Times the reading of a random file in each format, and of one with ten times its records. Each
 * time is the least of three.
 *
 * <pre>
 * bench/run reading [--records 50000]
 * </pre>
 */
public final class Study {
  private static final int NODES = 2_000;

  private final SplittableRandom random = new SplittableRandom(1);

  private Study() {}

  public static void main(String[] args) throws IOException {
    int records = new Options(args, "--records").integer("--records", 50_000);
    Table table = new Table("Format", records + " records, ms", "Ten times that, ms", "Ratio");
    for (String format :
        "netjson meshviewer olsrd batadv-vis graphml dot edges sociopatterns one ns2 bonnmotion gpx"
            .split(" ", -1)) {
      double large = millisToRead(new Study().text(format, 10 * records));
      double small = millisToRead(new Study().text(format, records));
      table.row(format, Math.round(small), Math.round(large), Table.cell("%.1f", large / small));
    }
  }

  private static double millisToRead(String text) throws IOException {
    Path file = Files.writeString(Files.createTempFile("earshot", ""), text);
    try {
      long least = Long.MAX_VALUE;
      for (int round = 0; round < 3; round++) {
        System.gc();
        long start = System.nanoTime();
        Scenario.read(file);
        least = Math.min(least, System.nanoTime() - start);
      }
      return least / 1e6;
    } finally {
      Files.delete(file);
    }
  }

  private String text(String format, int records) {
    int each = records / NODES;
    return switch (format) {
      case "netjson" ->
          "{\"links\": ["
              + join(records, ",\n", i -> two("{\"source\": %s, \"target\": %s}"))
              + "]}";
      case "meshviewer" ->
          "{\"nodes\": ["
              + join(NODES, ",\n", node -> "{\"node_id\": \"" + node + "\"}")
              + "], \"links\": ["
              + join(
                  records,
                  ",\n",
                  i -> two("{\"source\": \"%s\", \"target\": \"%s\", \"source_tq\": 1}"))
              + "]}";
      case "olsrd" ->
          "Table: Topology\nDest. IP\tLast hop IP\tLQ\tNLQ\tCost\n"
              + join(records, "\n", i -> two("fd00::%s\tfd00::%s\t1.000\t0.800\t1.250"));
      case "batadv-vis" ->
          join(
              records,
              "\n",
              i -> two("{\"router\": \"%s\", \"neighbor\": \"%s\", \"label\": \"1.100\"}"));
      case "graphml" ->
          "<graphml><graph edgedefault=\"undirected\">"
              + join(records, "\n", i -> two("<edge source=\"%s\" target=\"%s\"/>"))
              + "</graph></graphml>";
      case "dot" -> "graph {" + join(records, "\n", i -> two("n%s -- n%s")) + "}";
      case "edges" -> join(records, "\n", i -> two("n%s,n%s"));
      case "sociopatterns" -> join(records, "\n", i -> 20 * (1 + i / 50) + two(" %s %s"));
      case "one" -> join(records / 2, "\n", i -> contact(i, two("%s %s")));
      case "ns2" -> join(NODES, "\n", node -> script(node, each));
      case "bonnmotion" -> join(NODES, "\n", node -> join(each, " ", t -> t + two(" %s.5 %s.5")));
      default -> "<gpx>" + join(NODES, "\n", node -> track(each)) + "</gpx>";
    };
  }

  private static String contact(int time, String pair) {
    return "%s CONN %s up\n%s CONN %s down".formatted(time, pair, time + 30, pair);
  }

  private String script(int node, int moves) {
    String name = "$node_(" + node + ")";
    return two(name + " set X_ %s\n" + name + " set Y_ %s\n")
        + join(moves, "\n", t -> two("$ns_ at " + t + " \"" + name + " setdest %s %s 2\""));
  }

  private String track(int points) {
    IntFunction<String> point =
        t ->
            two("<trkpt lat=\"46.%s\" lon=\"6.%s\">")
                + "<time>%s</time></trkpt>".formatted(Instant.ofEpochSecond(t));
    return "<trk><trkseg>" + join(points, "\n", point) + "</trkseg></trk>";
  }

  /** Puts two random numbers into the pattern. */
  private String two(String pattern) {
    return pattern.formatted(random.nextInt(NODES), random.nextInt(NODES));
  }

  private static String join(int count, String separator, IntFunction<String> part) {
    return IntStream.range(0, count).mapToObj(part).collect(joining(separator));
  }
}
