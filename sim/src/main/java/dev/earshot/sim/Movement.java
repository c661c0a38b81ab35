package dev.earshot.sim;

import dev.earshot.sim.mobility.RandomWaypoint;
import java.time.Duration;

/** Where a node is at each time. */
@FunctionalInterface
public interface Movement {
  /** Returns the position that long after the simulation began. Equal times give equal answers. */
  Position at(Duration elapsed);

  /**
   * Returns a walk that starts at a random point of a square, goes straight to another at a random
   * speed, pauses there, and so on.
   *
   * @param seed gives the walk; each node needs its own
   * @param side of the square, in metres
   * @param minSpeed in metres a second, above 0
   * @param maxSpeed in metres a second
   * @param pause at each waypoint
   */
  static Movement randomWaypoint(
      long seed, double side, double minSpeed, double maxSpeed, Duration pause) {
    RandomWaypoint walk = new RandomWaypoint(seed, side, minSpeed, maxSpeed, pause);
    return elapsed -> new Position(walk.at(elapsed));
  }
}
