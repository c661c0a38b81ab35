package dev.earshot.bench.presence;

import dev.earshot.NodeId;
import dev.earshot.bench.Field;
import dev.earshot.bench.Mesh;
import dev.earshot.sim.Movement;
import dev.earshot.spi.Setting;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** The experiments on how soon a change shows everywhere, and on what that costs. */
final class Delays {
  private static final int CHURN_SECONDS = 60;
  private static final int TIMEOUT_SECONDS = 150;
  private static final Setting<Duration> INTERVAL =
      Setting.duration("beacon.interval", "2s", "1ms", "1h");

  private Delays() {}

  /** Lets the network calm down, and stops at a random point between beacons. */
  static void settle(Mesh mesh) {
    double interval =
        INTERVAL.parser().apply(mesh.setting(INTERVAL.key()).orElse("2s")).toMillis() / 1e3;
    mesh.run(20 * interval + mesh.random.nextDouble(interval));
  }

  static double[] idle(Mesh mesh, Consumer<Mesh> layout) {
    layout.accept(mesh);
    settle(mesh);
    return new double[] {mesh.traffic(60)};
  }

  static double[] arrival(Mesh mesh) {
    Field field = mesh.startField(200, 0);
    settle(mesh);
    field.add("new");
    mesh.start("new");
    Set<String> all = mesh.componentOf("new");
    return secondsUntil(mesh, () -> all.stream().allMatch(id -> mesh.node(id).isPresent("new")));
  }

  static double[] departure(Mesh mesh, double loss, boolean clean) {
    return departure(mesh, loss, clean, 0);
  }

  /** The collisions of a start count as loss for a while, and loss makes a node wait longer. */
  static double[] departure(Mesh mesh, double loss, boolean clean, int moreCalmSeconds) {
    mesh.startField(200, loss);
    settle(mesh);
    mesh.run(moreCalmSeconds);
    String id = mesh.anyId();
    if (clean) {
      mesh.close(id);
    } else {
      mesh.crash(id);
    }
    return secondsUntil(mesh, () -> isAbsentAtAll(mesh, id));
  }

  /** Cuts the field down the middle. */
  static double[] partition(Mesh mesh) {
    Field field = mesh.startField(200, 0);
    settle(mesh);
    List<String> west =
        field.ids().stream().filter(id -> field.positionOf(id).x() < field.side() / 2).toList();
    List<String> east = field.ids().stream().filter(id -> !west.contains(id)).toList();
    west.forEach(a -> east.forEach(b -> mesh.sim.link(a, b, 0, 0)));
    return secondsUntil(mesh, () -> seesNone(mesh, west, east) && seesNone(mesh, east, west));
  }

  private static double[] secondsUntil(Mesh mesh, BooleanSupplier condition) {
    return new double[] {mesh.secondsUntil(condition, TIMEOUT_SECONDS)};
  }

  private static boolean isAbsentAtAll(Mesh mesh, String id) {
    return seesNone(mesh, mesh.ids(), List.of(id));
  }

  private static boolean seesNone(Mesh mesh, List<String> side, List<String> other) {
    List<NodeId> far = other.stream().map(NodeId::of).toList();
    return side.stream().map(mesh::node).allMatch(node -> far.stream().noneMatch(node::isPresent));
  }

  /** Returns the longest time to absence among the first minute's crashes, and the traffic. */
  static double[] churn(Mesh mesh) {
    Field field = mesh.startField(1_000, 0);
    settle(mesh);
    Map<String, Instant> shown = new LinkedHashMap<>();
    double[] result = new double[2];
    Runnable churn =
        () -> {
          for (int second = 0; second < CHURN_SECONDS || !shown.isEmpty(); second++) {
            String victim = mesh.anyId();
            mesh.crash(victim);
            if (second < CHURN_SECONDS) {
              shown.put(victim, mesh.sim.now());
            }
            field.add("j" + second);
            mesh.start("j" + second);
            for (int tenth = 0; tenth < 10; tenth++) {
              mesh.run(0.1);
              shown.values().forEach(at -> result[0] = Math.max(result[0], mesh.secondsSince(at)));
              shown.keySet().removeIf(id -> isAbsentAtAll(mesh, id));
            }
            if (second > 4 * CHURN_SECONDS) {
              result[0] = Double.POSITIVE_INFINITY;
              return;
            }
          }
        };
    result[1] = mesh.trafficDuring(churn);
    return result;
  }

  /** The first minutes, in which random waypoint draws the nodes to the middle, are left out. */
  static double[] moving(Mesh mesh) {
    Field field = mesh.startField(200, 0);
    for (String id : field.ids()) {
      Movement walk =
          Movement.randomWaypoint(mesh.random.nextLong(), field.side(), 0.5, 2, Duration.ZERO);
      mesh.sim.move(id, time -> walk.at(time.plusMinutes(10)));
    }
    settle(mesh);
    return new double[] {mesh.traffic(120)};
  }
}
