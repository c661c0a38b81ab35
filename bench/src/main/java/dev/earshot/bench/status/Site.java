package dev.earshot.bench.status;

import dev.earshot.Earshot;
import dev.earshot.bench.Field;
import dev.earshot.sim.Movement;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.function.BooleanSupplier;

/** A field of the standard density, with every default module on, once its nodes have met. */
final class Site {
  private static final Duration STEP = Duration.ofMillis(10);
  private static final int TRIALS = 10;

  private final Simulation sim;
  private final Random random;
  private final Field field;
  private final String status;
  private final Map<String, Earshot> nodes = new LinkedHashMap<>();
  private int newcomers;

  Site(long seed, int size, double loss, String status) {
    sim = Simulation.seeded(seed);
    random = new Random(seed);
    field = Field.standard(sim, random, size, loss);
    this.status = status;
    field.ids().forEach(this::start);
    sim.run(Duration.ofSeconds(20));
  }

  /** Returns the longest time, in several trials, until all in reach have a new status. */
  double statusDelay() {
    double longest = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      Earshot node = anyNode();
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
    long before = sim.bytesSent();
    sim.run(Duration.ofSeconds(seconds));
    return (double) (sim.bytesSent() - before) / nodes.size() / seconds;
  }

  /** Has one node crash and another join in every second from now on. */
  Site churning() {
    sim.scheduler()
        .every(
            Duration.ofSeconds(1),
            () -> {
              String id = anyNode().id().value();
              sim.crash(id);
              nodes.remove(id);
              join();
            });
    return this;
  }

  /** Has every node walk at up to 2 m/s, and lets the jump to their first places die down. */
  Site moving() {
    for (String id : nodes.keySet()) {
      sim.move(id, Movement.randomWaypoint(random.nextLong(), field.side(), 0.1, 2, Duration.ZERO));
    }
    sim.run(Duration.ofSeconds(40));
    return this;
  }

  private Earshot join() {
    String id = "new" + newcomers++;
    field.add(id);
    return start(id);
  }

  private Earshot start(String id) {
    Earshot node = sim.start(Earshot.builder("study").id(id).set("status", status));
    nodes.put(id, node);
    return node;
  }

  private Earshot anyNode() {
    return new ArrayList<>(nodes.values()).get(random.nextInt(nodes.size()));
  }

  private List<Earshot> inReachOf(Earshot node) {
    return Field.component(node.id().value(), nodes.keySet(), field::inRange).stream()
        .map(id -> Objects.requireNonNull(nodes.get(id)))
        .toList();
  }

  private double secondsUntil(BooleanSupplier done) {
    for (int steps = 0; steps < 6_000; steps++) {
      if (done.getAsBoolean()) {
        sim.run(Duration.ofSeconds(3));
        return steps * STEP.toMillis() / 1000.0;
      }
      sim.run(STEP);
    }
    return Double.POSITIVE_INFINITY;
  }
}
