package dev.earshot.bench.structured;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.Query;
import dev.earshot.bench.Mesh;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** The running nodes of one graph, under one scheme. */
final class LookupMesh extends Mesh {
  static final String TREE_NUMBER = "earshot.lookup.tree.number";

  final Graph graph;

  /** Starts all nodes, and gives them 30 s, or longer if a very poor link has yet to come up. */
  LookupMesh(Graph graph, long seed, UnaryOperator<Earshot.Builder> setUp) {
    this(graph, graph.ids(), seed, 0, setUp);
  }

  /** Does the same for some of the nodes, on a channel of so many bit/s unless that is 0. */
  LookupMesh(
      Graph graph, List<String> ids, long seed, int rate, UnaryOperator<Earshot.Builder> setUp) {
    super(seed, new SplittableRandom(~seed));
    this.graph = graph;
    if (rate > 0) {
      sim.sharedMedium(rate);
    }
    if (graph.ids().size() > 500) {
      // In a large mesh, spreading the names would take longer than all the rest.
      without("status");
    }
    graph.setLinks(sim, (a, b) -> true, true);
    ids.forEach(id -> start(id, setUp));
    run(30);
    runUntilAll(
        id -> meter(id, "earshot.links") > 0 || ids.stream().noneMatch(b -> graph.linked(id, b)));
    awaitTree();
  }

  List<Match> await(Earshot asker, Query query) {
    return sim.await(asker.lookup(query), Duration.ofMinutes(5));
  }

  /** Returns the bytes a second that the whole network sends in that time. */
  double byteRate(int seconds) {
    return (double) bytesDuring(() -> run(seconds)) / seconds;
  }

  /** Returns the bytes that the task makes the network send, beyond that steady rate. */
  double bytesOf(Runnable task, double idleRate) {
    Instant start = sim.now();
    return bytesDuring(task) - idleRate * secondsSince(start);
  }

  /** Has a new tree built among these nodes, by restarting the root of the present one. */
  void renumber(List<String> part, UnaryOperator<Earshot.Builder> setUp) {
    String root = part.stream().filter(id -> meter(id, TREE_NUMBER) == 0).findAny().orElseThrow();
    close(root);
    start(root, setUp);
    run(20);
    awaitTree();
  }

  /** Runs until every node's tree is open, if it has one. */
  void awaitTree() {
    runUntilAll(id -> meter(id, TREE_NUMBER) >= 0);
  }

  /** Gives up after five minutes. */
  private void runUntilAll(Predicate<String> condition) {
    for (int i = 0; i < 300 && !ids().stream().allMatch(condition); i++) {
      run(1);
    }
  }
}
