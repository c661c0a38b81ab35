package dev.earshot.bench.radio;

import dev.earshot.sim.Simulation;
import java.util.SplittableRandom;

/** Who hears whom. The first and the last node are as far apart as any, but in a field. */
enum Shape {
  /** All hear each other. */
  ROOM,
  CHAIN,
  /** Pairs in a row, each of which hears the pairs beside it: ten nodes span four hops. */
  LADDER,
  /** All hear the second node, and no other. */
  STAR,
  /** Each node is put at random within range of an earlier one. */
  FIELD;

  static String id(int node) {
    return "n" + node;
  }

  void applyTo(Simulation sim, int nodes, double loss, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] x = new double[nodes];
    double[] y = new double[nodes];
    for (int b = 1; b < nodes; b++) {
      int near = random.nextInt(b);
      double angle = random.nextDouble(2 * Math.PI);
      double distance = random.nextDouble(0.6, 0.99);
      x[b] = x[near] + distance * Math.cos(angle);
      y[b] = y[near] + distance * Math.sin(angle);
      for (int a = 0; a < b; a++) {
        boolean hears =
            switch (this) {
              case ROOM -> true;
              case CHAIN -> b - a == 1;
              case LADDER -> b / 2 - a / 2 <= 1;
              case STAR -> a == 1 || b == 1;
              case FIELD -> Math.hypot(x[a] - x[b], y[a] - y[b]) <= 1;
            };
        if (hears) {
          sim.link(id(a), id(b), 1 - loss, 1 - loss);
        }
      }
    }
  }
}
