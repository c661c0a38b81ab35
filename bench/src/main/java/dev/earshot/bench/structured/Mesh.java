package dev.earshot.bench.structured;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.Query;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** The running nodes of one graph, under one scheme. */
final class Mesh {
  static final String TREE_NUMBER = "earshot.lookup.tree.number";

  final Graph graph;
  final Simulation sim;
  final SplittableRandom random;
  final Map<String, Earshot> nodes = new LinkedHashMap<>();

  /** Starts all nodes, and gives them 30 s, or longer if a very poor link has yet to come up. */
  Mesh(Graph graph, long seed, UnaryOperator<Earshot.Builder> setUp) {
    this.graph = graph;
    sim = Simulation.seeded(seed);
    random = new SplittableRandom(~seed);
    graph.setLinks(sim, (a, b) -> true, true);
    graph.ids().forEach(id -> start(id, setUp));
    run(30);
    runUntilAll(id -> meter(id, "earshot.links") > 0);
    awaitTree();
  }

  /** Status is off in a large mesh, where spreading the names takes longer than all the rest. */
  void start(String id, UnaryOperator<Earshot.Builder> setUp) {
    Earshot.Builder node = Earshot.builder("study").id(id);
    nodes.put(
        id, sim.start(setUp.apply(graph.ids().size() > 500 ? node.set("status", "none") : node)));
  }

  Earshot node(String id) {
    return Objects.requireNonNull(nodes.get(id), id);
  }

  String anyId() {
    return List.copyOf(nodes.keySet()).get(random.nextInt(nodes.size()));
  }

  void run(int seconds) {
    sim.run(Duration.ofSeconds(seconds));
  }

  List<Match> await(Earshot asker, Query query) {
    return sim.await(asker.lookup(query), Duration.ofMinutes(5));
  }

  long meter(String id, String name) {
    return node(id).diagnostics().counters().getOrDefault(name, 0L);
  }

  long total(String name) {
    return nodes.keySet().stream().mapToLong(id -> meter(id, name)).sum();
  }

  /** Returns the bytes a second that the whole network sends in that time. */
  double byteRate(int seconds) {
    long before = sim.bytesSent();
    run(seconds);
    return (double) (sim.bytesSent() - before) / seconds;
  }

  /** Returns the bytes that the task makes the network send, beyond that steady rate. */
  double bytesOf(Runnable task, double idleRate) {
    long before = sim.bytesSent();
    Instant start = sim.now();
    task.run();
    return sim.bytesSent() - before - idleRate * secondsSince(start);
  }

  double secondsSince(Instant start) {
    return Duration.between(start, sim.now()).toNanos() / 1e9;
  }

  /** Runs until every node's tree is open, if it has one. */
  void awaitTree() {
    runUntilAll(id -> meter(id, TREE_NUMBER) >= 0);
  }

  /** Gives up after five minutes. */
  private void runUntilAll(Predicate<String> condition) {
    for (int i = 0; i < 300 && !nodes.keySet().stream().allMatch(condition); i++) {
      run(1);
    }
  }
}
