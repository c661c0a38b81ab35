package dev.earshot.bench.neighbors;

import dev.earshot.NodeId;
import dev.earshot.bench.neighbors.Walk.Ground;
import dev.earshot.sim.MovementTrace;
import dev.earshot.sim.Position;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Nodes, and for each the plans that it makes, by the time at which it makes and follows them. */
record Routes(Map<String, NavigableMap<Duration, Walk>> plans) {
  /** How far a plan reaches past the next change. */
  private static final Duration SPARE = Duration.ofMinutes(5);

  /**
   * Returns nodes on random waypoint. Each drops its plan once a period, at a moment of its own,
   * and heads somewhere else.
   */
  static Routes random(long seed, int nodes, Ground ground, Duration period, Duration length) {
    SplittableRandom random = new SplittableRandom(seed);
    Map<String, NavigableMap<Duration, Walk>> plans = new LinkedHashMap<>();
    for (int i = 0; i < nodes; i++) {
      NavigableMap<Duration, Walk> own = new TreeMap<>();
      Position here = ground.anywhere(random);
      Duration next = Duration.ofMillis(random.nextLong(1, period.toMillis()));
      for (Duration time = Duration.ZERO; time.compareTo(length) < 0; next = time.plus(period)) {
        Duration until = (next.compareTo(length) < 0 ? next : length).plus(SPARE);
        Walk walk = Walk.random(random, here, time, until, ground);
        own.put(time, walk);
        here = walk.at(next);
        time = next;
      }
      plans.put("n" + i, own);
    }
    return new Routes(plans);
  }

  /** Returns nodes on random waypoint that keep to their first plan. */
  static Routes steady(long seed, int nodes, Ground ground, Duration length) {
    SplittableRandom random = new SplittableRandom(seed);
    Map<String, NavigableMap<Duration, Walk>> plans = new LinkedHashMap<>();
    for (int i = 0; i < nodes; i++) {
      Position start = ground.anywhere(random);
      Walk walk = Walk.random(random, start, Duration.ZERO, length.plus(SPARE), ground);
      plans.put("n" + i, new TreeMap<>(Map.of(Duration.ZERO, walk)));
    }
    return new Routes(plans);
  }

  /** Returns the nodes of a trace, which begins after a wait. */
  static Routes of(MovementTrace trace, Duration wait) {
    Map<String, NavigableMap<Duration, Walk>> plans = new LinkedHashMap<>();
    for (String id : trace.nodes()) {
      Walk walk = Walk.of(trace, id, wait, SPARE);
      plans.put(id, new TreeMap<>(Map.of(Duration.ZERO, walk)));
    }
    return new Routes(plans);
  }

  /** Adds a grid of nodes that stand still, so that no ground in the square is empty. */
  Routes withPosts(int perSide, double side, Duration length) {
    Map<String, NavigableMap<Duration, Walk>> more = new LinkedHashMap<>(plans);
    for (int column = 0; column < perSide; column++) {
      for (int row = 0; row < perSide; row++) {
        Position post = Position.of((column + 0.5) * side / perSide, (row + 0.5) * side / perSide);
        Walk walk = Walk.standing(post, length.plus(SPARE));
        more.put("post" + more.size(), new TreeMap<>(Map.of(Duration.ZERO, walk)));
      }
    }
    return new Routes(more);
  }

  /** Returns the other nodes within so many metres of one. */
  static Set<NodeId> near(String id, Map<String, Position> positions, double metres) {
    Position own = Objects.requireNonNull(positions.get(id), id);
    return positions.entrySet().stream()
        .filter(other -> other.getValue().distanceTo(own) <= metres && !other.getKey().equals(id))
        .map(other -> NodeId.of(other.getKey()))
        .collect(Collectors.toSet());
  }

  /** Returns where each node really is at a time. */
  Map<String, Position> positions(Duration time) {
    return positions(time, time);
  }

  /** Returns where each node is at a time, by the plans in force at another. */
  Map<String, Position> positions(Duration time, Duration asOf) {
    Map<String, Position> positions = new LinkedHashMap<>();
    plans.forEach((id, own) -> positions.put(id, own.floorEntry(asOf).getValue().at(time)));
    return positions;
  }
}
