package dev.earshot.phase;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.PeerEvent;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Simulated nodes, named by number. */
final class Net {
  final Simulation sim;
  final Map<String, String> settings = new HashMap<>();
  final Map<Integer, Earshot> nodes = new TreeMap<>();

  Net(long seed) {
    sim = Simulation.seeded(seed);
  }

  Earshot.Builder builder(int node) {
    Earshot.Builder builder = Earshot.builder("net").id("n" + node);
    settings.forEach(builder::set);
    return builder;
  }

  void start(int node) {
    nodes.put(node, sim.start(builder(node)));
  }

  void crash(int node) {
    sim.crash("n" + node);
    nodes.remove(node);
  }

  void link(int a, int b, double aToB, double bToA) {
    sim.link("n" + a, "n" + b, aToB, bToA);
  }

  /** Starts nodes in a row, each linked to those that are at most that many places away. */
  void row(int count, int reach, double delivery) {
    for (int a = 0; a < count; a++) {
      start(a);
      for (int b = Math.max(0, a - reach); b < a; b++) {
        link(a, b, delivery, delivery);
      }
    }
  }

  void run(double seconds) {
    sim.run(Duration.ofMillis((long) (seconds * 1_000)));
  }

  boolean sees(int node, int peer) {
    return nodes.get(node).isPresent("n" + peer);
  }

  List<Integer> thatSee(int peer) {
    return nodes.keySet().stream().filter(node -> sees(node, peer)).toList();
  }

  long count(int node, String counter) {
    return nodes.get(node).diagnostics().counters().get("earshot." + counter);
  }

  /** Returns a list that gathers every LEFT among the running nodes, as "observer:peer". */
  List<String> departures() {
    List<String> seen = new ArrayList<>();
    nodes.forEach(
        (observer, node) -> {
          for (int peer : nodes.keySet()) {
            node.subscribe(
                NodeId.of("n" + peer),
                event -> {
                  if (event.kind() == PeerEvent.Kind.LEFT) {
                    seen.add(observer + ":" + peer);
                  }
                });
          }
        });
    return seen;
  }

  double bytesPerSecondAndNode(int seconds) {
    long before = sim.bytesSent();
    run(seconds);
    return (double) (sim.bytesSent() - before) / seconds / nodes.size();
  }
}
