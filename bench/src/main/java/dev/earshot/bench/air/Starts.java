package dev.earshot.bench.air;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.Query;
import dev.earshot.bench.Figure;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The cases in which all nodes start at the same moment, on the channel. */
final class Starts {
  private Starts() {}

  /** Returns the bytes a second that a node sends afterwards. */
  static double room(Trial trial, int targetSeconds) {
    trial.shareChannel();
    trial.startRoom();
    return meet(trial, targetSeconds);
  }

  static void field(Trial trial) {
    trial.shareChannel();
    trial.startConnectedField();
    meet(trial, 60);
  }

  /** Each node of a room offers, and watches the offers of all. */
  static void watchers(Trial trial) {
    trial.shareChannel();
    trial.startRoom();
    Query all = trial.publishOffers();
    Map<NodeId, Boolean> right = new HashMap<>();
    for (Earshot node : trial.nodes()) {
      right.put(node.id(), false);
      node.watch(all, matches -> right.put(node.id(), trial.hasEveryOffer(matches)));
    }
    trial.awaitWhole(15, () -> !right.containsValue(false) && trial.isWhole());
    trial.record(Figure.atMost("kB in all", 1_000), trial.bytesSent() / 1e3);
    trial.expectIdle();
    long wrong = right.values().stream().filter(whole -> !whole).count();
    trial.record(Figure.atMost("Wrong watches at the end", 0), (double) wrong);
  }

  /** A room whose links take 450 ms each way and lose 2%, for ten minutes after the first. */
  static void longLinks(Trial trial) {
    trial.shareChannel();
    trial.sim.radio(Trial.RANGE_METRES, 0.02);
    List<String> ids = trial.plannedIds();
    for (int i = 0; i < ids.size(); i++) {
      for (String other : ids.subList(0, i)) {
        trial.sim.latency(ids.get(i), other, Duration.ofMillis(450));
      }
    }
    trial.startRoom();
    trial.awaitWhole(60, trial::isWhole);
    trial.record(Figure.atMost("Then, B/s a node", 80), trial.traffic(600));
    trial.record(Figure.atMost("Links lost", 0), (double) trial.total("earshot.links.lost"));
  }

  private static double meet(Trial trial, int targetSeconds) {
    trial.awaitWhole(targetSeconds, trial::isWhole);
    trial.record(Figure.cost("kB in all"), trial.bytesSent() / 1e3);
    return trial.expectIdle();
  }
}
