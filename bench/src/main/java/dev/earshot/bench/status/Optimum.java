package dev.earshot.bench.status;

import static dev.earshot.bench.status.StatusModel.NODES;

import dev.earshot.bench.Connectivity;
import dev.earshot.sim.Movement;
import dev.earshot.sim.Position;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** The paper's optimum E3: whatever one node knows, all that are connected to it know at once. */
final class Optimum {
  private static final int STEPS_PER_SECOND = 4;

  private Optimum() {}

  /** Returns the sustained consistency that the true links allow. */
  static double of(StatusModel model, double range) {
    List<Integer> nodes = IntStream.range(0, NODES).boxed().toList();
    List<Movement> walks = nodes.stream().map(model::walk).toList();
    int[][] known = new int[NODES][NODES];
    StatusModel.Score score = model.new Score();
    for (int step = 1; step <= StatusModel.SECONDS * STEPS_PER_SECOND; step++) {
      Duration time = Duration.ofSeconds(step).dividedBy(STEPS_PER_SECOND);
      double second = (double) step / STEPS_PER_SECOND;
      for (int node = 0; node < NODES; node++) {
        known[node][node] = model.status(node, second);
      }
      List<Position> at = walks.stream().map(walk -> walk.at(time)).toList();
      Connectivity.components(nodes, (a, b) -> at.get(a).distanceTo(at.get(b)) <= range)
          .forEach(partition -> pool(known, partition));
      if (step % STEPS_PER_SECOND == 0) {
        score.sample(second, (node, contact, status) -> known[node][contact] == status);
      }
    }
    return score.value();
  }

  private static void pool(int[][] known, Set<Integer> partition) {
    int[] all = new int[NODES];
    for (int node : partition) {
      for (int other = 0; other < NODES; other++) {
        all[other] = Math.max(all[other], known[node][other]);
      }
    }
    partition.forEach(node -> System.arraycopy(all, 0, known[node], 0, NODES));
  }
}
