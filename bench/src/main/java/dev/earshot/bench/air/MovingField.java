package dev.earshot.bench.air;

import dev.earshot.Earshot;
import dev.earshot.bench.Connectivity;
import dev.earshot.bench.Figure;
import dev.earshot.sim.Movement;
import dev.earshot.sim.Position;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Tran's scenario: the nodes of a standard field start one by one within 40 s, and from second 70
 * to 170 move by random waypoints at 1 to 10 m/s, with pauses of 20 s.
 */
final class MovingField {
  private static final int STILL_SECONDS = 70;
  private static final int MOVING_SECONDS = 100;

  private final Trial trial;
  private final Instant began;
  private final List<Movement> ways;
  private long pairs;
  private long absent;

  private MovingField(Trial trial) {
    this.trial = trial;
    began = trial.sim.now();
    double side = 1_500 * Math.sqrt(trial.setup.nodes() / 200.0);
    ways = trial.plannedIds().stream().map(id -> way(trial.random.nextLong(), side)).toList();
  }

  static void measure(Trial trial) {
    new MovingField(trial).run();
  }

  private static Movement way(long seed, double side) {
    Movement walk = Movement.randomWaypoint(seed, side, 1, 10, Duration.ofSeconds(20));
    return time -> {
      long moved = Math.min(time.minusSeconds(STILL_SECONDS).toMillis(), MOVING_SECONDS * 1_000L);
      return walk.at(Duration.ofMillis(Math.max(0, moved)));
    };
  }

  private void run() {
    trial.shareChannel();
    List<String> ids = trial.plannedIds();
    for (int i = 0; i < ids.size(); i++) {
      trial.move(ids.get(i), ways.get(i));
      trial.start(ids.get(i));
      trial.run(40.0 / ids.size());
    }
    trial.run(STILL_SECONDS - trial.secondsSince(began));
    double traffic = trial.trafficDuring(this::sampleWhileMoving);
    trial.record(Figure.atMost("Moving, B/s a node", 500), traffic);
    trial.record(
        Figure.atMost("Connected pairs absent, %", 0.1), 100.0 * absent / Math.max(1, pairs));
    trial.run(30);
    trial.record(
        Figure.atMost("30 s after they stop, B/s a node", Trial.IDLE_TRAFFIC), trial.traffic(20));
  }

  private void sampleWhileMoving() {
    List<Earshot> nodes = trial.nodes();
    List<Integer> numbers = IntStream.range(0, nodes.size()).boxed().toList();
    for (int second = 0; second < MOVING_SECONDS; second += 2) {
      trial.run(2);
      Duration now = Duration.between(began, trial.sim.now());
      List<Position> at = ways.stream().map(way -> way.at(now)).toList();
      Connectivity.components(
              numbers, (a, b) -> at.get(a).distanceTo(at.get(b)) <= Trial.RANGE_METRES)
          .forEach(component -> count(component.stream().map(nodes::get).toList()));
    }
  }

  private void count(List<Earshot> connected) {
    pairs += connected.size() * (connected.size() - 1L);
    for (Earshot node : connected) {
      absent += connected.stream().filter(peer -> !node.isPresent(peer.id())).count();
    }
  }
}
