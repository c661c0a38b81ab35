package dev.earshot.bench.neighbors;

import dev.earshot.Earshot;
import dev.earshot.Neighbors;
import dev.earshot.NodeId;
import dev.earshot.bench.Mesh;
import dev.earshot.bench.Table;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;

/**
 * Scores {@code radio}'s chances for one time ahead, over all ordered pairs of nodes, against the
 * forecast that everything stays as it is now. An unknown answer counts with its chances, all 0.
 */
final class RadioForecasts {
  private static final List<Integer> SECONDS_AHEAD = List.of(30, 300);

  /** The wait before an answer is judged, by which a node knows of the links that had ended. */
  private static final Duration HINDSIGHT = Duration.ofSeconds(30);

  final Duration ahead;
  private final Calibration chances = new Calibration();
  private final Calibration asNow = new Calibration();
  private final Score answers = new Score();

  private RadioForecasts(int secondsAhead) {
    this.ahead = Duration.ofSeconds(secondsAhead);
  }

  static List<RadioForecasts> forEachTimeAhead() {
    return SECONDS_AHEAD.stream().map(RadioForecasts::new).toList();
  }

  static Table table() {
    return new Table(
        "Case", "Ahead", "Unknown", "Brier score", "As now", "Lower by", Calibration.COLUMNS);
  }

  /** Asks every node now, and judges the answers if the simulation runs until their time. */
  void ask(Mesh mesh, BiFunction<Earshot, Instant, Set<NodeId>> truth) {
    Instant time = mesh.sim.now().plus(ahead);
    List<NodeId> ids = mesh.nodes().stream().map(Earshot::id).toList();
    for (Earshot node : mesh.nodes()) {
      Neighbors present = node.neighborsAt(mesh.sim.now());
      Neighbors forecast = node.neighborsAt(time);
      Runnable judge = () -> judge(node.id(), ids, present, forecast, truth.apply(node, time));
      mesh.sim.scheduler().after(ahead.plus(HINDSIGHT), judge);
    }
  }

  void judge(
      NodeId asker, List<NodeId> ids, Neighbors present, Neighbors forecast, Set<NodeId> truth) {
    answers.add(forecast, truth);
    for (NodeId peer : ids) {
      if (!peer.equals(asker)) {
        boolean outcome = truth.contains(peer);
        chances.add(forecast.chanceOf(peer), outcome);
        asNow.add(present.chanceOf(peer), outcome);
      }
    }
  }

  void print(Table table, String name, boolean everyBin) {
    table.row(
        name,
        ahead.toSeconds() + " s",
        answers.unknownShare(),
        Table.cell("%.3g", chances.brierScore()),
        Table.cell("%.3g", asNow.brierScore()),
        Table.cell("%.1f%%", 100 * (1 - chances.brierScore() / asNow.brierScore())),
        chances.summary(),
        everyBin ? chances.bins() : List.of());
  }
}
