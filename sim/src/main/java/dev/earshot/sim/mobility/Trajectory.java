package dev.earshot.sim.mobility;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** The movement of one node: straight legs between timed positions, and when its radio is on. */
public final class Trajectory {
  /** The farthest that a file may put a node from the origin. */
  public static final double MAX_METRES = 4e7;

  /** How long a jump takes, so that each time has one position. */
  private static final Duration JUMP_DURATION = Duration.ofNanos(1_000);

  private final NavigableMap<Duration, Point> waypoints = new TreeMap<>();
  private final NavigableMap<Duration, Boolean> radioOn = new TreeMap<>();

  /** Adds a waypoint after the others. */
  public void add(Duration time, Point position) {
    Map.Entry<Duration, Point> last = waypoints.lastEntry();
    if (last == null || time.compareTo(last.getKey()) > 0) {
      waypoints.put(time, position);
    } else if (!position.equals(last.getValue())) {
      waypoints.put(last.getKey().plus(JUMP_DURATION), position);
    }
  }

  /** Ends the movement where it is at that time, but keeps a jump that is under way. */
  public void haltAt(Duration time) {
    Duration halt =
        waypoints.containsKey(time.plus(JUMP_DURATION)) ? time.plus(JUMP_DURATION) : time;
    Point position = at(halt);
    waypoints.tailMap(halt, true).clear();
    waypoints.put(halt, position);
  }

  public void switchRadio(Duration time, boolean on) {
    radioOn.put(time, on);
  }

  public boolean isOn(Duration elapsed) {
    Map.Entry<Duration, Boolean> last = radioOn.floorEntry(elapsed);
    return last == null || last.getValue();
  }

  public boolean isEmpty() {
    return waypoints.isEmpty();
  }

  public List<Duration> turns() {
    return List.copyOf(waypoints.keySet());
  }

  /** Returns zero and the rising times at which it turns, or is switched on or off. */
  List<Duration> changes() {
    Set<Duration> times = new TreeSet<>(waypoints.keySet());
    times.addAll(radioOn.keySet());
    times.add(Duration.ZERO);
    return List.copyOf(times);
  }

  public Point destination() {
    return waypoints.lastEntry().getValue();
  }

  public Duration end() {
    Duration arrival = waypoints.lastKey();
    return radioOn.higherKey(arrival) == null ? arrival : radioOn.lastKey();
  }

  public Point at(Duration elapsed) {
    Map.Entry<Duration, Point> from = waypoints.floorEntry(elapsed);
    Map.Entry<Duration, Point> to = waypoints.higherEntry(elapsed);
    if (from == null) {
      return waypoints.firstEntry().getValue();
    }
    if (to == null) {
      return from.getValue();
    }
    double gone = (double) elapsed.minus(from.getKey()).toNanos();
    return from.getValue()
        .towards(to.getValue(), gone / (double) to.getKey().minus(from.getKey()).toNanos());
  }
}
