package dev.earshot.bench.status;

import dev.earshot.Earshot;
import dev.earshot.bench.Field;
import dev.earshot.bench.Mesh;
import dev.earshot.sim.Movement;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.BooleanSupplier;

/** A field of the standard density, with every default module on, once its nodes have met. */
final class FieldTrial {
  private static final int TRIALS = 10;

  private final Mesh mesh;
  private final Field field;
  private int newcomers;

  FieldTrial(long seed, int size, double loss, String status) {
    mesh = new Mesh(seed, new Random(seed)).set("status", status);
    field = mesh.startField(size, loss);
    mesh.run(20);
  }

  /** Returns the longest time, in several trials, until all in reach have a new status. */
  double statusDelay() {
    double longest = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      Earshot node = mesh.anyNode();
      List<Earshot> all = inReachOf(node);
      Optional<String> text = Optional.of("trial " + trial);
      node.setStatus(text.get());
      BooleanSupplier done = () -> all.stream().allMatch(n -> n.statusOf(node.id()).equals(text));
      longest = Math.max(longest, secondsUntil(done));
    }
    return longest;
  }

  /** Returns the longest time, in several trials, until a newcomer lists all in its reach. */
  double newcomerDelay() {
    double longest = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      Earshot node = join();
      int others = inReachOf(node).size() - 1;
      longest = Math.max(longest, secondsUntil(() -> node.peers().size() == others));
    }
    return longest;
  }

  /** Returns the bytes that a node sends in a second, over that many seconds. */
  double traffic(int seconds) {
    return mesh.traffic(seconds);
  }

  /** Has one node crash and another join in every second from now on. */
  FieldTrial churning() {
    Runnable replaceOne =
        () -> {
          mesh.crash(mesh.anyId());
          join();
        };
    mesh.sim.scheduler().every(Duration.ofSeconds(1), replaceOne);
    return this;
  }

  /** Has every node walk at up to 2 m/s, and lets the jump to their first places die down. */
  FieldTrial moving() {
    for (String id : mesh.ids()) {
      long seed = mesh.random.nextLong();
      mesh.sim.move(id, Movement.randomWaypoint(seed, field.side(), 0.1, 2, Duration.ZERO));
    }
    mesh.run(40);
    return this;
  }

  private Earshot join() {
    String id = "new" + newcomers++;
    field.add(id);
    return mesh.start(id);
  }

  private List<Earshot> inReachOf(Earshot node) {
    return mesh.componentOf(node.id().value()).stream().map(mesh::node).toList();
  }

  /** Times one trial, and lets the network calm down before the next. */
  private double secondsUntil(BooleanSupplier done) {
    double seconds = mesh.secondsUntil(done, 60);
    mesh.run(3);
    return seconds;
  }
}
