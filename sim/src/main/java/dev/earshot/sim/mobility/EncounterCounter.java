package dev.earshot.sim.mobility;

import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Counts the pairs of moving nodes that are ever within range, exactly. Time is cut into slices,
 * and a pair is checked only in slices in which the bounding boxes of its paths are near.
 */
public final class EncounterCounter {
  private static final int MIN_SLICES = 16;

  /** A leg as short as this is a jump, and meets nobody on its way. */
  private static final double JUMP_SECONDS = 1e-5;

  /** The straight legs of one node. Leg i runs from times[i] to the next; the last never ends. */
  private static final class Legs {
    final double[] times;
    final Point[] positions;
    final boolean[] on;

    /** The leg on which the current slice begins. */
    int first;

    Legs(Trajectory trajectory) {
      List<Duration> changes = trajectory.changes();
      times = changes.stream().mapToDouble(time -> time.toNanos() / 1e9).toArray();
      positions = changes.stream().map(trajectory::at).toArray(Point[]::new);
      on = new boolean[times.length];
      for (int leg = 0; leg < on.length; leg++) {
        on[leg] = trajectory.isOn(changes.get(leg));
      }
    }

    double endOf(int leg) {
      return leg + 1 < times.length ? times[leg + 1] : Double.POSITIVE_INFINITY;
    }

    boolean counts(int leg) {
      return on[leg] && endOf(leg) - times[leg] > JUMP_SECONDS;
    }

    Point at(int leg, double time) {
      return leg + 1 < times.length
          ? positions[leg].towards(
              positions[leg + 1], (time - times[leg]) / (endOf(leg) - times[leg]))
          : positions[leg];
    }
  }

  private final Legs[] nodes;
  private final double range;
  private final BitSet met = new BitSet();

  private EncounterCounter(List<Trajectory> trajectories, double range) {
    this.nodes = trajectories.stream().map(Legs::new).toArray(Legs[]::new);
    this.range = range;
  }

  public static int count(List<Trajectory> trajectories, double range) {
    EncounterCounter counter = new EncounterCounter(trajectories, range);
    double[] times =
        Arrays.stream(counter.nodes)
            .flatMapToDouble(legs -> Arrays.stream(legs.times))
            .sorted()
            .toArray();
    double last = times[times.length - 1];
    int slices = Math.max(MIN_SLICES, times.length / trajectories.size());
    double from = 0;
    for (long slice = 1; slice <= slices; slice++) {
      // Slices hold equally many turns, and are cut further where they would be too long.
      double turn = times[(int) (slice * (times.length - 1) / slices)];
      while (from < turn) {
        double to = Math.min(turn, from + last / MIN_SLICES);
        counter.search(from, to);
        from = to;
      }
    }
    counter.search(last, last + 1);
    return counter.met.cardinality();
  }

  private void search(double from, double to) {
    BoundingBoxes boxes = new BoundingBoxes(nodes.length);
    for (int node = 0; node < nodes.length; node++) {
      Legs legs = nodes[node];
      while (legs.endOf(legs.first) <= from) {
        legs.first++;
      }
      for (int leg = legs.first; leg < legs.times.length && legs.times[leg] < to; leg++) {
        if (legs.counts(leg)) {
          Point start = legs.at(leg, Math.max(from, legs.times[leg]));
          Point end = legs.at(leg, Math.min(to, legs.endOf(leg)));
          boxes.cover(node, start.x(), start.y());
          boxes.cover(node, end.x(), end.y());
        }
      }
    }
    boxes.forEachNear(
        range,
        (a, b) -> {
          if (!met.get(a * nodes.length + b) && meet(nodes[a], nodes[b], from, to)) {
            met.set(a * nodes.length + b);
          }
        });
  }

  private boolean meet(Legs a, Legs b, double from, double to) {
    int i = a.first;
    int j = b.first;
    for (double start = from; start < to; ) {
      double end = Math.min(to, Math.min(a.endOf(i), b.endOf(j)));
      if (a.counts(i)
          && b.counts(j)
          && closest(a.at(i, start), a.at(i, end), b.at(j, start), b.at(j, end)) <= range) {
        return true;
      }
      i += a.endOf(i) <= end ? 1 : 0;
      j += b.endOf(j) <= end ? 1 : 0;
      start = end;
    }
    return false;
  }

  /** Returns the least distance between two nodes that go straight in the same time. */
  private static double closest(Point fromA, Point toA, Point fromB, Point toB) {
    double x = fromA.x() - fromB.x();
    double y = fromA.y() - fromB.y();
    double dx = toA.x() - toB.x() - x;
    double dy = toA.y() - toB.y() - y;
    double squared = dx * dx + dy * dy;
    double share = squared == 0 ? 0 : Math.max(0, Math.min(1, -(x * dx + y * dy) / squared));
    x += share * dx;
    y += share * dy;
    return Math.sqrt(x * x + y * y);
  }
}
