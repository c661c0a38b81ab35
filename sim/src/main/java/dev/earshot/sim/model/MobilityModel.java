package dev.earshot.sim.model;

import dev.earshot.sim.mobility.BoundingBoxes;
import dev.earshot.sim.mobility.EncounterCounter;
import dev.earshot.sim.mobility.Point;
import dev.earshot.sim.mobility.Trajectory;
import dev.earshot.sim.radio.RadioNetwork;
import dev.earshot.spi.Limits;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Nodes with positions, which hear each other within the radio's range. */
public final class MobilityModel extends NetworkModel {
  /** The simulator moves its nodes in such steps too. */
  private static final long STEP_MILLIS = 100;

  private final SortedMap<String, Trajectory> byId;

  private final List<Trajectory> trajectories;

  public MobilityModel(Map<String, Trajectory> nodes) {
    super(nodes.keySet(), lastChange(nodes));
    byId = new TreeMap<>(nodes);
    trajectories = List.copyOf(byId.values());
  }

  public static Duration lastChange(Map<String, Trajectory> nodes) {
    return nodes.values().stream().map(Trajectory::end).max(Duration::compareTo).orElseThrow();
  }

  /**
   * Moves the nodes from that time in their trajectories on. One whose radio is off is put out of
   * everybody's range. One that never moves is only placed, which costs the simulator less.
   */
  public static void replay(Map<String, Trajectory> nodes, RadioNetwork network, Duration start) {
    int count = 0;
    for (Map.Entry<String, Trajectory> node : nodes.entrySet()) {
      Trajectory trajectory = node.getValue();
      Point away = new Point(3 * Trajectory.MAX_METRES * ++count, 0);
      Function<Duration, Point> movement =
          time -> trajectory.isOn(time) ? trajectory.at(time) : away;
      if (trajectory.end().isZero()) {
        network.place(node.getKey(), movement.apply(start));
      } else {
        network.move(node.getKey(), time -> movement.apply(start.plus(time)));
      }
    }
  }

  @Override
  public int countPairs(double range) {
    return EncounterCounter.count(trajectories, range);
  }

  @Override
  public Optional<Point> positionOf(int node, Duration time) {
    return Optional.of(trajectories.get(node).at(time));
  }

  @Override
  public void applyTo(RadioNetwork network, Conditions conditions) {
    network.setRadio(conditions.range(), 1 - conditions.loss());
    replay(byId, network, conditions.start());
  }

  @Override
  public LinkTracker trackLinks(Conditions conditions) {
    return new LinkTracker() {
      private long step = -1;
      private int[] links = {};

      @Override
      public int[] linksAt(Duration time) {
        long now = Math.min(time.toMillis(), length.toMillis() + STEP_MILLIS) / STEP_MILLIS;
        if (now != step && (step < 0 || !length.isZero())) {
          step = now;
          links = inRange(conditions.start().plusMillis(now * STEP_MILLIS), conditions.range());
        }
        return links;
      }
    };
  }

  private int[] inRange(Duration time, double range) {
    Point[] positions = new Point[ids.size()];
    BoundingBoxes boxes = new BoundingBoxes(positions.length);
    for (int node = 0; node < positions.length; node++) {
      positions[node] = trajectories.get(node).at(time);
      if (trajectories.get(node).isOn(time)) {
        boxes.cover(node, positions[node].x(), positions[node].y());
      }
    }
    IntStream.Builder links = IntStream.builder();
    int[] neighbors = new int[positions.length];
    boxes.forEachNear(
        range,
        (a, b) -> {
          if (positions[a].distanceTo(positions[b]) <= range) {
            links.add(a).add(b);
            if (Math.max(++neighbors[a], ++neighbors[b]) > Limits.NEIGHBORS) {
              throw new IllegalArgumentException(
                  "At a range of %s m, a node has more neighbours than the limit of %s"
                      .formatted(range, Limits.NEIGHBORS));
            }
          }
        });
    return links.build().toArray();
  }
}
