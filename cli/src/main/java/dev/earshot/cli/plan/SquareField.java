package dev.earshot.cli.plan;

/**
 * The geometry of nodes that stand at random in a square.
 *
 * @param nodes how many
 * @param side of the square, in metres
 * @param range of a radio, in metres
 */
record SquareField(int nodes, double side, double range) {
  private static final int INTEGRATION_STEPS = 1_000;

  /** Nine in ten pairs of points in a square are closer than that share of its side. */
  private static final double P90_DISTANCE = 0.86;

  /** Returns the nodes within one radio's range, away from the edges. */
  double density() {
    return nodes * Math.PI * range * range / (side * side);
  }

  /** Returns the chance that two nodes are in range. On each axis, a gap g has density 2(1 - g). */
  double coverage() {
    double reach = range / side;
    double widest = Math.min(1, reach);
    double sum = 0;
    for (int i = 0; i < INTEGRATION_STEPS; i++) {
      double x = widest * (i + 0.5) / INTEGRATION_STEPS;
      double y = Math.min(1, Math.sqrt(reach * reach - x * x));
      sum += 2 * (1 - x) * y * (2 - y);
    }
    return Math.min(1, sum * widest / INTEGRATION_STEPS);
  }

  double neighbors() {
    return (nodes - 1) * coverage();
  }

  /** Returns the hops within which nine in ten pairs lie. */
  double farHops() {
    return hops(P90_DISTANCE * side);
  }

  /** Returns the hops from corner to corner. */
  double diameter() {
    return Math.ceil(hops(Math.sqrt(2) * side));
  }

  /** Each hop but the last advances to the neighbour that is nearest to the destination. */
  private double hops(double metres) {
    double progress = 0;
    for (int i = 0; i < INTEGRATION_STEPS; i++) {
      double t = (i + 0.5) / INTEGRATION_STEPS;
      double shareBeyond = (Math.acos(t) - t * Math.sqrt(1 - t * t)) / Math.PI;
      progress += (1 - Math.exp(-density() * shareBeyond)) * range / INTEGRATION_STEPS;
    }
    return Math.max(1, Math.min(nodes - 1, 1 + (metres - range) / progress));
  }
}
