package dev.earshot.bench.soak;

import dev.earshot.Earshot;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.bench.Field;
import dev.earshot.bench.Heap;
import dev.earshot.bench.Mesh;
import dev.earshot.bench.Options;
import dev.earshot.bench.Table;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * Runs 50 nodes with default modules at 2% loss for days of virtual time.
 *
 * <p>Every five minutes one of 40 nodes crashes or closes, and a node with a new name takes its
 * place; the other 10 run throughout. Every minute a node sets its status, replaces its offer,
 * looks up, broadcasts and sends. Each day ends with half an hour of rest, in whose last 20 minutes
 * the traffic is measured.
 *
 * <pre>
 * bench/run soak [--days 7] [--seed 1]
 * </pre>
 */
public final class Study {
  private static final int NODES = 50;
  private static final int STAYING = 10;
  private static final Duration REST = Duration.ofMinutes(10);
  private static final Duration IDLE = Duration.ofMinutes(20);

  private final Mesh mesh;
  private final Simulation sim;
  private final RandomGenerator random;
  private final Field field;
  private final List<Earshot> nodes = new ArrayList<>();
  private final List<Subscription> offers = new ArrayList<>();
  private int serial;

  private Study(int seed) {
    mesh = new Mesh(seed);
    sim = mesh.sim;
    random = mesh.random;
    field = Field.standard(sim, random, NODES, 0.02);
    for (String id : field.ids()) {
      nodes.add(start(id));
      offers.add(() -> {});
    }
  }

  public static void main(String[] args) {
    Options options = new Options(args, "--days", "--seed");
    Study study = new Study(options.integer("--seed", 1));
    Table table = new Table("Day", "Heap, MiB", "Idle B/s a node");
    for (int day = 1; day <= options.integer("--days", 7); day++) {
      double idle = study.runDay();
      table.row(day, Table.cell("%.1f", Heap.liveMebibytes()), Table.cell("%.1f", idle));
    }
  }

  private double runDay() {
    try (Subscription churn = sim.scheduler().every(Duration.ofMinutes(5), this::replaceOne);
        Subscription use = sim.scheduler().every(Duration.ofMinutes(1), this::use)) {
      sim.run(Duration.ofDays(1).minus(REST).minus(IDLE));
    }
    sim.run(REST);
    return mesh.trafficDuring(() -> sim.run(IDLE));
  }

  private Earshot start(String id) {
    Earshot node = mesh.start(id);
    node.subscribe(event -> {});
    node.watch(Query.of("watched"), matches -> {});
    node.messages().onMessage("talk", message -> {});
    return node;
  }

  private void replaceOne() {
    int place = random.nextInt(STAYING, NODES);
    String old = nodes.get(place).id().value();
    if (random.nextBoolean()) {
      mesh.crash(old);
    } else {
      mesh.close(old);
    }
    sim.remove(old);
    String id = "guest" + ++serial;
    sim.place(id, random.nextDouble(field.side()), random.nextDouble(field.side()));
    nodes.set(place, start(id));
    offers.set(place, () -> {});
  }

  private void use() {
    int place = random.nextInt(NODES);
    Earshot node = nodes.get(place);
    String key = ++serial % 10 == 0 ? "watched" : "key" + serial % 20;
    node.setStatus("status " + serial);
    offers.set(place, node.publish(Offer.of(key, "value " + serial))).close();
    var unusedLookup = node.lookup("key" + random.nextInt(20));
    var unusedBroadcast = node.messages().broadcast("talk", new byte[100]);
    var unusedSend =
        node.messages().send(nodes.get(random.nextInt(NODES)).id(), "talk", new byte[100]);
  }
}
