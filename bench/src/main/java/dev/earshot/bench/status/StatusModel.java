package dev.earshot.bench.status;

import dev.earshot.sim.Movement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;

/**
 * The model of section 4.2.1 of Waldhorst's dissertation: who walks where, who follows whom, and
 * when each changes status. A status is the number of changes so far.
 */
final class StatusModel {
  static final int NODES = 100;
  static final int SECONDS = 7_200;

  private static final double SIDE = 1_000;
  private static final double POPULARITY = 0.87;
  private static final double DWELL_MU = 6;
  private static final double DWELL_SIGMA = 0.6;

  /** The paper's speeds reach down to 0, at which a walk never becomes stationary. */
  private static final double MIN_SPEED = 0.1;

  private static final double MAX_SPEED = 2;
  private static final Duration MEAN_PAUSE = Duration.ofSeconds(60);

  /** Walked before the run begins, so that places and speeds are stationary by then. */
  private static final Duration WARM_UP = Duration.ofHours(3);

  /** What one node believes of another's status. */
  @FunctionalInterface
  interface Belief {
    boolean holds(int node, int contact, int status);
  }

  final long seed;
  final List<List<Integer>> contacts = new ArrayList<>();

  /** For each node, the seconds at which its status changes. */
  final double[][] changes = new double[NODES][];

  private final long[] walkSeeds = new long[NODES];

  StatusModel(long seed) {
    this.seed = seed;
    Random random = new Random(seed);
    for (int node = 0; node < NODES; node++) {
      walkSeeds[node] = random.nextLong();
      changes[node] =
          DoubleStream.iterate(dwell(random), t -> t < SECONDS, t -> t + dwell(random)).toArray();
      contacts.add(new ArrayList<>());
      for (int other = 0; other < node; other++) {
        double strangers = (1 - POPULARITY / (node + 1)) * (1 - POPULARITY / (other + 1));
        if (random.nextDouble() >= strangers) {
          contacts.get(node).add(other);
          contacts.get(other).add(node);
        }
      }
    }
  }

  private static double dwell(Random random) {
    return Math.exp(DWELL_MU + DWELL_SIGMA * random.nextGaussian());
  }

  Movement walk(int node) {
    Movement walk =
        Movement.randomWaypoint(walkSeeds[node], SIDE, MIN_SPEED, MAX_SPEED, MEAN_PAUSE);
    return elapsed -> walk.at(elapsed.plus(WARM_UP));
  }

  int status(int node, double second) {
    int found = Arrays.binarySearch(changes[node], second);
    return found >= 0 ? found + 1 : -found - 1;
  }

  /** Sustained consistency (equation 4.6), from samples between each first and last change. */
  final class Score {
    private long samples;
    private long right;

    void sample(double second, Belief belief) {
      for (int contact = 0; contact < NODES; contact++) {
        int status = status(contact, second);
        if (status > 0 && status < changes[contact].length) {
          for (int node : contacts.get(contact)) {
            samples++;
            right += belief.holds(node, contact, status) ? 1 : 0;
          }
        }
      }
    }

    double value() {
      return (double) right / samples;
    }
  }
}
