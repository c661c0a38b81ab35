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
    super(seed, new SplittableRandom(~seed));
    this.graph = graph;
    if (graph.ids().size() > 500) {
      // In a large mesh, spreading the names would take longer than all the rest.
      without("status");
    }
    graph.setLinks(sim, (a, b) -> true, true);
    graph.ids().forEach(id -> start(id, setUp));
    run(30);
    runUntilAll(id -> meter(id, "earshot.links") > 0);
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
