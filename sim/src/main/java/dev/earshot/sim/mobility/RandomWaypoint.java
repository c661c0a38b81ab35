package dev.earshot.sim.mobility;

import dev.earshot.sim.time.Durations;
import dev.earshot.spi.Hashes;
import java.time.Duration;

/** The random-waypoint model. It keeps one leg, and works out any other from the seed. */
public final class RandomWaypoint {
  private record Leg(long number, Point from, Point to, double start, double arrival) {}

  private final long seed;
  private final double side;
  private final double minSpeed;
  private final double maxSpeed;
  private final double pause;
  private Leg leg;

  public RandomWaypoint(long seed, double side, double minSpeed, double maxSpeed, Duration pause) {
    if (!(side > 0 && Double.isFinite(side))) {
      throw new IllegalArgumentException("The square's side must be above 0 m, not " + side);
    }
    if (!(minSpeed > 0 && maxSpeed >= minSpeed && Double.isFinite(maxSpeed))) {
      throw new IllegalArgumentException(
          "Speeds must be above 0, the lower first, not " + minSpeed + " and " + maxSpeed);
    }
    this.seed = seed;
    this.side = side;
    this.minSpeed = minSpeed;
    this.maxSpeed = maxSpeed;
    this.pause = Durations.nanos(pause) / 1e9;
    this.leg = leg(0, 0);
  }

  public Point at(Duration elapsed) {
    double time = Durations.nanos(elapsed) / 1e9;
    if (time < leg.start()) {
      leg = leg(0, 0);
    }
    while (time >= leg.arrival() + pause) {
      leg = leg(leg.number() + 1, leg.arrival() + pause);
    }
    return time >= leg.arrival()
        ? leg.to()
        : leg.from().towards(leg.to(), (time - leg.start()) / (leg.arrival() - leg.start()));
  }

  /** Returns the walk up to that time. */
  public Trajectory until(Duration end) {
    Trajectory trajectory = new Trajectory();
    double seconds = Durations.nanos(end) / 1e9;
    for (Leg next = leg(0, 0);
        next.start() <= seconds;
        next = leg(next.number() + 1, next.arrival() + pause)) {
      trajectory.add(Durations.ofSeconds(next.start()), next.from());
      trajectory.add(Durations.ofSeconds(next.arrival()), next.to());
    }
    trajectory.haltAt(end);
    return trajectory;
  }

  private Leg leg(long number, double start) {
    Point from = waypoint(number);
    Point to = waypoint(number + 1);
    double speed = minSpeed + (maxSpeed - minSpeed) * draw(3 * number + 2);
    return new Leg(number, from, to, start, start + from.distanceTo(to) / speed);
  }

  private Point waypoint(long number) {
    return new Point(side * draw(3 * number), side * draw(3 * number + 1));
  }

  private double draw(long index) {
    return (Hashes.of(seed + 1, (index + 1) * 0x9e3779b97f4a7c15L) >>> 11) * 0x1p-53;
  }
}
