package dev.earshot.bench.status;

import static dev.earshot.bench.status.Crowd.NODES;

import dev.earshot.sim.Movement;
import dev.earshot.sim.Position;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The paper's optimum E3: whatever one node knows, all that are connected to it know at once. */
final class Bound {
  private static final int STEPS_PER_SECOND = 4;

  private Bound() {}

  /** Returns the sustained consistency that the true links allow. */
  static double of(Crowd crowd, double range) {
    List<Movement> walks = IntStream.range(0, NODES).mapToObj(crowd::walk).toList();
    int[][] known = new int[NODES][NODES];
    Crowd.Score score = crowd.new Score();
    for (int step = 1; step <= Crowd.SECONDS * STEPS_PER_SECOND; step++) {
      Duration time = Duration.ofSeconds(step).dividedBy(STEPS_PER_SECOND);
      double second = (double) step / STEPS_PER_SECOND;
      for (int node = 0; node < NODES; node++) {
        known[node][node] = crowd.status(node, second);
      }
      for (List<Integer> part : partitions(walks.stream().map(w -> w.at(time)).toList(), range)) {
        pool(known, part);
      }
      if (step % STEPS_PER_SECOND == 0) {
        score.sample(second, (node, contact, status) -> known[node][contact] == status);
      }
    }
    return score.value();
  }

  private static void pool(int[][] known, List<Integer> partition) {
    int[] all = new int[NODES];
    for (int node : partition) {
      for (int other = 0; other < NODES; other++) {
        all[other] = Math.max(all[other], known[node][other]);
      }
    }
    partition.forEach(node -> System.arraycopy(all, 0, known[node], 0, NODES));
  }

  private static List<List<Integer>> partitions(List<Position> places, double range) {
    List<List<Integer>> partitions = new ArrayList<>();
    boolean[] taken = new boolean[NODES];
    for (int first = 0; first < NODES; first++) {
      if (taken[first]) {
        continue;
      }
      List<Integer> members = new ArrayList<>(List.of(first));
      for (int i = 0; i < members.size(); i++) {
        Position place = places.get(members.get(i));
        for (int other = first + 1; other < NODES; other++) {
          if (!taken[other] && place.distanceTo(places.get(other)) <= range) {
            taken[other] = true;
            members.add(other);
          }
        }
      }
      partitions.add(members);
    }
    return partitions;
  }
}
