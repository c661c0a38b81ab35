package dev.earshot.neighbors;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Mobility;
import dev.earshot.Neighbors;
import dev.earshot.Neighbors.Basis;
import dev.earshot.NodeId;
import dev.earshot.Waypoint;
import dev.earshot.sim.Movement;
import dev.earshot.sim.Position;
import dev.earshot.sim.Site;
import dev.earshot.testkit.TestNetwork;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;

/** Nodes that follow their plans on a flat field, where the truth is plain geometry. */
public final class MobileNetwork extends TestNetwork {
  static final double RADIUS = 100;

  /**
   * The wire rounds positions to a tenth of a millimetre, so this near the edge both answers are
   * right.
   */
  private static final double EDGE = 0.0005;

  public final Site site;
  private final Instant zero;
  private final Map<String, Movement> truth = new LinkedHashMap<>();

  public MobileNetwork(long seed, Site site, String provider) {
    super(seed, "neighbors", provider);
    this.site = site;
    this.zero = sim.now();
  }

  public static Neighbors answer(Basis basis, String... ids) {
    return Neighbors.of(Stream.of(ids).map(NodeId::of).toList(), basis);
  }

  public Instant at(double seconds) {
    return zero.plusMillis(Math.round(seconds * 1e3));
  }

  public void runTo(double seconds) {
    sim.run(Duration.between(sim.now(), at(seconds)));
  }

  public Neighbors ask(String id, double seconds) {
    return nodes.get(id).neighborsAt(at(seconds));
  }

  /** Has a node, started if need be, plan and follow a route of triples: second, x and y. */
  public void follow(String id, double... route) {
    List<Waypoint> waypoints = new ArrayList<>();
    for (int i = 0; i < route.length; i += 3) {
      waypoints.add(site.waypoint(at(route[i]), Position.of(route[i + 1], route[i + 2])));
    }
    Movement old = truth.get(id);
    Duration now = Duration.between(zero, sim.now());
    truth.put(id, time -> old != null && time.compareTo(now) < 0 ? old.at(time) : on(route, time));
    sim.move(id, truth.get(id));
    (nodes.containsKey(id) ? nodes.get(id) : start(id)).mobility().planRoute(waypoints);
  }

  /** Has a node stay in one place for an hour. */
  public void stand(String id, double x, double y) {
    follow(id, 0, x, y, 3_600, x, y);
  }

  /** Has a node wander in a square around the origin, for an hour or 20 legs. */
  public void wander(String id, SplittableRandom random, double side, double speed) {
    double[] route = new double[3 * 21];
    for (int i = 0; i < route.length; i += 3) {
      route[i + 1] = random.nextDouble(-side / 2, side / 2);
      route[i + 2] = random.nextDouble(-side / 2, side / 2);
      if (i > 0) {
        double length = Math.hypot(route[i + 1] - route[i - 2], route[i + 2] - route[i - 1]);
        route[i] = route[i - 3] + Math.ceil(length / speed) + random.nextInt(10);
      }
    }
    follow(id, route);
  }

  /** Starts a node that reports its position each second, off by that deviation each way. */
  public void report(
      String id, SplittableRandom random, double error, DoubleFunction<Position> atSecond) {
    Movement movement = time -> atSecond.apply(time.toNanos() / 1e9);
    truth.put(id, movement);
    sim.move(id, movement);
    Mobility mobility = start(id).mobility();
    Runnable report =
        () -> {
          Position real = movement.at(Duration.between(zero, sim.now()));
          double x = real.x() + error * random.nextGaussian();
          double y = real.y() + error * random.nextGaussian();
          Waypoint fix = site.waypoint(sim.now(), Position.of(x, y));
          mobility.reportPosition(fix.latitude(), fix.longitude());
        };
    sim.scheduler().every(Duration.ofSeconds(1), report);
  }

  private static Position on(double[] route, Duration time) {
    double second = time.toNanos() / 1e9;
    int i = 0;
    while (i + 6 < route.length && route[i + 3] < second) {
      i += 3;
    }
    double share = Math.max(0, Math.min(1, (second - route[i]) / (route[i + 3] - route[i])));
    return Position.of(
        route[i + 1] + share * (route[i + 4] - route[i + 1]),
        route[i + 2] + share * (route[i + 5] - route[i + 2]));
  }

  /** Checks each node's answer for a time against the truth, and returns the neighbours named. */
  public int assertExact(double seconds, Basis basis) {
    Duration time = Duration.between(zero, at(seconds));
    int named = 0;
    for (String id : nodes.keySet()) {
      Neighbors answer = ask(id, seconds);
      boolean right = answer.basis() == basis;
      for (Map.Entry<String, Movement> other : truth.entrySet()) {
        double distance = other.getValue().at(time).distanceTo(truth.get(id).at(time));
        boolean near = distance <= RADIUS && !other.getKey().equals(id);
        right &=
            Math.abs(distance - RADIUS) < EDGE
                || near == answer.nodes().contains(NodeId.of(other.getKey()));
      }
      assertThat(right)
          .withFailMessage(() -> "%s says %s for second %s".formatted(id, answer, seconds))
          .isTrue();
      named += answer.nodes().size();
    }
    return named;
  }
}
