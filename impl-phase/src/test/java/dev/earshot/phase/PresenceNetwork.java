package dev.earshot.phase;

import dev.earshot.NodeId;
import dev.earshot.PeerEvent;
import dev.earshot.testkit.TestNetwork;
import java.util.ArrayList;
import java.util.List;

/** Nodes called by their number, and which of them hold which to be present. */
final class PresenceNetwork extends TestNetwork {
  PresenceNetwork(long seed) {
    super(seed);
  }

  void start(int node) {
    start("n" + node);
  }

  void crash(int node) {
    crash("n" + node);
  }

  void close(int node) {
    close("n" + node);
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

  List<Integer> running() {
    return nodes.keySet().stream().map(id -> Integer.valueOf(id.substring(1))).sorted().toList();
  }

  boolean sees(int node, int peer) {
    return node("n" + node).isPresent("n" + peer);
  }

  List<Integer> thatSee(int peer) {
    return running().stream().filter(node -> sees(node, peer)).toList();
  }

  /** Returns a list that gathers every LEFT among the running nodes, as "observer:peer". */
  List<String> departures() {
    List<String> seen = new ArrayList<>();
    for (int observer : running()) {
      for (int peer : running()) {
        node("n" + observer)
            .subscribe(
                NodeId.of("n" + peer),
                event -> {
                  if (event.kind() == PeerEvent.Kind.LEFT) {
                    seen.add(observer + ":" + peer);
                  }
                });
      }
    }
    return seen;
  }

  double bytesPerSecondAndNode(int seconds) {
    long before = sim.bytesSent();
    run(seconds);
    return (double) (sim.bytesSent() - before) / seconds / nodes.size();
  }
}
