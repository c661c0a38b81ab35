package dev.earshot.bench.shaped;

import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.joining;

import dev.earshot.bench.Figure;
import dev.earshot.lab.Host;
import dev.earshot.lab.Lab;
import java.util.List;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.IntStream;

/**
 * JVMs that start their nodes together while something is scarce, and should meet and calm down.
 */
record Crowd(Lab lab, ObjDoubleConsumer<Figure> row, int seconds, int patience) {
  /** Stops the processes for half of each 100 ms, on one core, much as a container's quota does. */
  private static final String HALF_CORE =
      """
      core=$(taskset -cp $$ | grep -o '[0-9]*$')
      kill -STOP "$@"
      for pid; do taskset -acp "$core" "$pid" > /dev/null || exit; done
      while kill -CONT "$@" && sleep 0.05 && kill -STOP "$@"; do sleep 0.05; done 2> /dev/null
      kill -CONT "$@" 2> /dev/null
      """;

  /** All nodes are on one host's loopback, so that one queue of a second carries all they send. */
  void onSlowChannel(int nodes, int rate) throws InterruptedException {
    Host host = lab.host("room");
    host.run("tc qdisc add dev lo root tbf rate %dbit burst 1600 latency 1s".formatted(rate));
    List<Remote> all = IntStream.range(0, nodes).mapToObj(i -> new Remote(host, "n" + i)).toList();
    meet(all, Figure.atMost("Whole after, s", 120), Figure.cost("False LEFT"));
    row.accept(Figure.cost("Dropped at the queue, %"), QueueCounts.of(host, "lo").percentDropped());
  }

  void onHalfCore(int nodes) throws InterruptedException {
    List<Remote> all =
        IntStream.rangeClosed(1, nodes)
            .mapToObj(i -> lab.host("n" + i).plug("lan", "10.1.0." + i + "/24"))
            .map(host -> new Remote(host, host.name()))
            .toList();
    String pids = all.stream().map(node -> "" + node.pid()).collect(joining(" "));
    Process throttle =
        lab.host("throttle")
            .launch(
                new ProcessBuilder("sh", "-c", "set -- " + pids + "\n" + HALF_CORE).inheritIO());
    meet(all, Figure.atMost("Whole after, s", patience), Figure.atMost("False LEFT", 0));
    if (!throttle.isAlive()) {
      throw new IllegalStateException("These figures do not count: the JVMs were not held back.");
    }
  }

  /** Traffic is measured after a pause as long as the measurement. */
  private void meet(List<Remote> all, Figure whole, Figure departures) throws InterruptedException {
    double took = startAndAwaitWhole(all, patience);
    row.accept(whole, took);
    SECONDS.sleep(Double.isFinite(took) ? seconds : 0);
    long began = System.nanoTime();
    double before = total(all, "bytes-sent");
    SECONDS.sleep(seconds);
    double elapsed = secondsSince(began);
    row.accept(
        Figure.atMost("Then, B/s a node", 50),
        (total(all, "bytes-sent") - before) / elapsed / all.size());
    row.accept(departures, total(all, "departures"));
  }

  /** Returns the seconds until each node lists all others, or infinity after the limit. */
  static double startAndAwaitWhole(List<Remote> all, int limit) throws InterruptedException {
    long began = System.nanoTime();
    all.forEach(node -> node.tell("start"));
    while (!all.stream().allMatch(node -> node.ask("peers") == all.size() - 1)) {
      if (secondsSince(began) > limit) {
        return Double.POSITIVE_INFINITY;
      }
      Thread.sleep(500);
    }
    return secondsSince(began);
  }

  /** Starts two nodes that have every reason to meet. */
  static void startPair(Remote a, Remote b) throws InterruptedException {
    if (Double.isInfinite(startAndAwaitWhole(List.of(a, b), 60))) {
      throw new IllegalStateException("The two nodes did not meet in 60 s.");
    }
  }

  static double total(List<Remote> all, String question) {
    return all.stream().mapToDouble(node -> node.ask(question)).sum();
  }

  static double secondsSince(long nanos) {
    return (System.nanoTime() - nanos) / 1e9;
  }
}
