package dev.earshot.bench.presence;

import dev.earshot.NodeId;
import dev.earshot.bench.Field;
import dev.earshot.sim.Movement;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** The experiments on how soon a change shows everywhere, and on what that costs. */
final class Delays {
  private static final int CHURN_SECONDS = 60;

  private Delays() {}

  static double[] idle(Crowd crowd, Consumer<Crowd> layout) {
    layout.accept(crowd);
    crowd.settle();
    return new double[] {crowd.trafficDuring(() -> crowd.run(60))};
  }

  static double[] arrival(Crowd crowd) {
    Field field = crowd.field(200, 0);
    crowd.settle();
    field.add("new");
    crowd.start("new");
    Set<String> all = crowd.componentOf("new");
    return new double[] {
      crowd.secondsUntil(() -> all.stream().allMatch(id -> crowd.node(id).isPresent("new")))
    };
  }

  static double[] departure(Crowd crowd, double loss, boolean clean) {
    crowd.field(200, loss);
    crowd.settle();
    String id = crowd.anyOf(crowd.ids());
    if (clean) {
      crowd.close(id);
    } else {
      crowd.crash(id);
    }
    return new double[] {crowd.secondsUntil(() -> crowd.isAbsentAtAll(id))};
  }

  /** Cuts the field down the middle. */
  static double[] partition(Crowd crowd) {
    Field field = crowd.field(200, 0);
    crowd.settle();
    List<String> west =
        field.ids().stream().filter(id -> field.positionOf(id).x() < field.side() / 2).toList();
    List<String> east = field.ids().stream().filter(id -> !west.contains(id)).toList();
    west.forEach(a -> east.forEach(b -> crowd.sim.link(a, b, 0, 0)));
    return new double[] {
      crowd.secondsUntil(() -> seesNone(crowd, west, east) && seesNone(crowd, east, west))
    };
  }

  private static boolean seesNone(Crowd crowd, List<String> side, List<String> other) {
    List<NodeId> far = other.stream().map(NodeId::of).toList();
    return side.stream().map(crowd::node).allMatch(node -> far.stream().noneMatch(node::isPresent));
  }

  /** Returns the longest time to absence among the first minute's crashes, and the traffic. */
  static double[] churn(Crowd crowd) {
    Field field = crowd.field(1_000, 0);
    crowd.settle();
    Map<String, Instant> shown = new LinkedHashMap<>();
    double[] result = new double[2];
    Runnable churn =
        () -> {
          for (int second = 0; second < CHURN_SECONDS || !shown.isEmpty(); second++) {
            String victim = crowd.anyOf(crowd.ids());
            crowd.crash(victim);
            if (second < CHURN_SECONDS) {
              shown.put(victim, crowd.sim.now());
            }
            field.add("j" + second);
            crowd.start("j" + second);
            for (int tenth = 0; tenth < 10; tenth++) {
              crowd.run(0.1);
              shown.values().forEach(at -> result[0] = Math.max(result[0], crowd.secondsSince(at)));
              shown.keySet().removeIf(crowd::isAbsentAtAll);
            }
            if (second > 4 * CHURN_SECONDS) {
              result[0] = Double.POSITIVE_INFINITY;
              return;
            }
          }
        };
    result[1] = crowd.trafficDuring(churn);
    return result;
  }

  /** The first minutes, in which random waypoint draws the nodes to the middle, are left out. */
  static double[] moving(Crowd crowd) {
    Field field = crowd.field(200, 0);
    for (String id : field.ids()) {
      Movement walk =
          Movement.randomWaypoint(crowd.random.nextLong(), field.side(), 0.5, 2, Duration.ZERO);
      crowd.sim.move(id, time -> walk.at(time.plusMinutes(10)));
    }
    crowd.settle();
    return new double[] {crowd.trafficDuring(() -> crowd.run(120))};
  }
}
