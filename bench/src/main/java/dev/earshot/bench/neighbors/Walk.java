package dev.earshot.bench.neighbors;

import dev.earshot.Waypoint;
import dev.earshot.sim.Movement;
import dev.earshot.sim.MovementTrace;
import dev.earshot.sim.Position;
import dev.earshot.sim.Site;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.random.RandomGenerator;

/** A movement whose turns are known, so that it can also be given to a node as its plan. */
final class Walk implements Movement {
  private final NavigableMap<Duration, Position> stops = new TreeMap<>();

  /** A rectangle, in which nodes go at 1 m/s up to a top speed. */
  record Ground(double width, double height, double topSpeed) {
    private static final double USUAL_TOP_SPEED = 5;

    static Ground square(double side) {
      return new Ground(side, side, USUAL_TOP_SPEED);
    }

    Position anywhere(RandomGenerator random) {
      return Position.of(random.nextDouble(width), random.nextDouble(height));
    }
  }

  private Walk() {}

  /** Returns random waypoint on that ground, with pauses of up to 30 s. */
  static Walk random(
      RandomGenerator random, Position start, Duration from, Duration until, Ground ground) {
    Walk walk = new Walk();
    Position here = start;
    Duration time = from;
    walk.stops.put(time, here);
    while (time.compareTo(until) < 0) {
      Position next = ground.anywhere(random);
      time =
          time.plusMillis(
              1 + (long) (1e3 * here.distanceTo(next) / random.nextDouble(1, ground.topSpeed())));
      walk.stops.put(time, next);
      time = time.plusMillis(random.nextLong(1, 30_000));
      walk.stops.put(time, next);
      here = next;
    }
    return walk;
  }

  static Walk standing(Position position, Duration until) {
    Walk walk = new Walk();
    walk.stops.put(Duration.ZERO, position);
    walk.stops.put(until, position);
    return walk;
  }

  /** Returns what a node of a trace does, with a wait before it and one after. */
  static Walk of(MovementTrace trace, String id, Duration before, Duration after) {
    Walk walk = new Walk();
    Movement movement = trace.movementOf(id);
    for (Duration time : trace.turnsOf(id)) {
      walk.stops.put(before.plus(time), movement.at(time));
    }
    walk.stops.put(Duration.ZERO, movement.at(Duration.ZERO));
    walk.stops.put(before.plus(trace.duration()).plus(after), movement.at(trace.duration()));
    return walk;
  }

  Collection<Position> positions() {
    return stops.values();
  }

  double topSpeed() {
    double top = 0;
    for (Duration time : stops.keySet()) {
      top = Math.max(top, at(time).distanceTo(at(time.plusSeconds(1))));
    }
    return top;
  }

  List<Waypoint> route(Site site, Instant zero) {
    return stops.entrySet().stream()
        .map(stop -> site.waypoint(zero.plus(stop.getKey()), stop.getValue()))
        .toList();
  }

  @Override
  public Position at(Duration elapsed) {
    Map.Entry<Duration, Position> last = stops.floorEntry(elapsed);
    Map.Entry<Duration, Position> next = stops.higherEntry(elapsed);
    if (last == null || next == null) {
      return (last == null ? stops.firstEntry() : last).getValue();
    }
    double left =
        seconds(next.getKey().minus(elapsed)) / seconds(next.getKey().minus(last.getKey()));
    return Position.of(
        left * last.getValue().x() + (1 - left) * next.getValue().x(),
        left * last.getValue().y() + (1 - left) * next.getValue().y());
  }

  private static double seconds(Duration duration) {
    return duration.toNanos() / 1e9;
  }
}
