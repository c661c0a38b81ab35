package dev.earshot.bench.search;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.bench.Connectivity;
import dev.earshot.bench.Field;
import dev.earshot.bench.Mesh;
import dev.earshot.bench.Options;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import dev.earshot.sim.Simulation;
import dev.earshot.sim.Topology;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiPredicate;
import java.util.function.LongFunction;
import java.util.stream.IntStream;

/**
 * Measures {@code lookup(key)} and {@code watch} in connected networks, with default settings.
 *
 * <pre>
 * bench/run search [--topology FILE] [--lookup pdi] [--seeds 3] [--first-seed 1] [--rate 6000000]
 * </pre>
 */
public final class Study {
  private static final Duration LIMIT = Duration.ofMinutes(5);
  private static final String LOOKUP_BYTES = "earshot.lookup.bytes";
  private static final int KEYS = 10;
  private static final int LOOKUPS = 30;
  private static final int WATCHERS = 10;
  private static final int CHANGES = 20;

  private final List<Long> seeds;
  private final Map<String, LongFunction<Mesh>> networks = new LinkedHashMap<>();

  private Study(List<Long> seeds) {
    this.seeds = seeds;
  }

  public static void main(String[] args) {
    Options options =
        new Options(args, "--topology", "--lookup", "--first-seed", "--seeds", "--rate");
    String provider = options.text("--lookup").orElse("pdi");
    int rate = options.integer("--rate", Mesh.USUAL_RATE);
    LongFunction<Mesh> empty =
        seed -> new Mesh(seed, new SplittableRandom(~seed)).sharing(rate).set("lookup", provider);
    Study study = new Study(options.seeds(1, 3));
    study.networks.put("LAN of 50", seed -> lan(empty.apply(seed), 50, 0));
    study.networks.put("LAN of 50, 10% loss", seed -> lan(empty.apply(seed), 50, 0.1));
    study.networks.put("Standard field, 10% loss", seed -> field(empty.apply(seed), seed, 0.1));
    options
        .topology()
        .ifPresent(map -> study.networks.put("Topology", seed -> mapped(empty.apply(seed), map)));
    study.lookups();
    study.watches();
    study.seeds.forEach(seed -> sizes(field(empty.apply(seed), seed, 0.1)));
  }

  private static Mesh lan(Mesh mesh, int nodes, double loss) {
    List<String> ids = IntStream.range(0, nodes).mapToObj(i -> "n" + i).toList();
    mesh.sim.radio(1, loss);
    ids.forEach(id -> mesh.sim.place(id, 0, 0));
    return settle(mesh, ids, (a, b) -> true);
  }

  private static Mesh field(Mesh mesh, long seed, double loss) {
    Field field = Field.standard(mesh.sim, new SplittableRandom(seed), 200, loss);
    return settle(mesh, field.ids(), field::inRange);
  }

  private static Mesh mapped(Mesh mesh, Topology topology) {
    topology.applyTo(mesh.sim);
    return settle(mesh, topology.nodes(), (a, b) -> topology.delivery(a, b) > 0);
  }

  /** Starts the largest connected part of what was laid out, and lets its nodes meet. */
  private static Mesh settle(Mesh mesh, List<String> ids, BiPredicate<String, String> linked) {
    mesh.startAll(Connectivity.largestComponent(ids, linked), linked);
    mesh.run(30);
    return mesh;
  }

  /** Every node offers a value under one of ten keys. Every third lookup is for another key. */
  private void lookups() {
    Table table =
        new Table("Network", "Values found", "First match, ms", "Complete, ms", "KB a lookup");
    networks.forEach(
        (name, layout) -> {
          long found = 0;
          long published = 0;
          Summary first = new Summary();
          Summary complete = new Summary();
          Summary kilobytes = new Summary();
          for (long seed : seeds) {
            Mesh mesh = layout.apply(seed);
            Simulation sim = mesh.sim;
            int size = mesh.nodes().size();
            for (int i = 0; i < size; i++) {
              mesh.nodes().get(i).publish(Offer.of("k" + i % KEYS, "value of node " + i));
            }
            mesh.run(10);
            for (int i = 0; i < LOOKUPS; i++) {
              int key = i % 3 == 2 ? KEYS : mesh.random.nextInt(KEYS);
              published += key == KEYS ? 0 : (size - key + KEYS - 1) / KEYS;
              long bytes = sim.bytesSent();
              found += timeLookup(mesh, "k" + key, first, complete);
              kilobytes.add((sim.bytesSent() - bytes) / 1e3);
              mesh.run(1);
            }
          }
          table.row(
              name,
              found + " of " + published,
              first.format("%.0f"),
              complete.format("%.0f"),
              Table.cell("%.1f", kilobytes.mean()));
        });
  }

  /** Returns the number of matches. The first one that counts is the first from another node. */
  private static int timeLookup(Mesh mesh, String key, Summary first, Summary complete) {
    Simulation sim = mesh.sim;
    Earshot asker = mesh.anyNode();
    Instant start = sim.now();
    List<Double> arrivals = new ArrayList<>();
    List<Match> matches =
        sim.await(
            asker.lookup(
                Query.of(key),
                match -> {
                  if (!match.origin().equals(asker.id())) {
                    arrivals.add(millisSince(sim, start));
                  }
                }),
            LIMIT);
    arrivals.stream().findFirst().ifPresent(first::add);
    complete.add(millisSince(sim, start));
    return matches.size();
  }

  /** Ten nodes watch a key, under which nodes publish and withdraw in turn. */
  private void watches() {
    Table table =
        new Table(
            "Network",
            "Change in all watches, ms",
            "KB a change",
            "Idle B/s a node",
            "With watches");
    networks.forEach(
        (name, layout) -> {
          Summary delay = new Summary();
          Summary kilobytes = new Summary();
          Summary before = new Summary();
          Summary after = new Summary();
          for (long seed : seeds) {
            Mesh mesh = layout.apply(seed);
            before.add(idleRate(mesh));
            int[] sizes = new int[WATCHERS];
            for (int i = 0; i < WATCHERS; i++) {
              int watcher = i;
              mesh.anyNode().watch(Query.of("k"), all -> sizes[watcher] = all.size());
            }
            mesh.run(5);
            timeChanges(mesh, sizes, delay, kilobytes);
            after.add(idleRate(mesh));
          }
          table.row(
              name,
              delay.format("%.0f"),
              Table.cell("%.1f", kilobytes.mean()),
              before.format("%.1f"),
              after.format("%.1f"));
        });
  }

  private static void timeChanges(Mesh mesh, int[] sizes, Summary delay, Summary kilobytes) {
    Simulation sim = mesh.sim;
    List<Subscription> offers = new ArrayList<>();
    for (int change = 0; change < CHANGES; change++) {
      if (change % 3 == 2) {
        offers.remove(0).close();
      } else {
        offers.add(mesh.anyNode().publish(Offer.of("k", "value " + change)));
      }
      Instant start = sim.now();
      long bytes = mesh.total(LOOKUP_BYTES);
      sim.runUntil(() -> Arrays.stream(sizes).allMatch(size -> size == offers.size()), LIMIT);
      delay.add(millisSince(sim, start));
      mesh.run(2);
      kilobytes.add((mesh.total(LOOKUP_BYTES) - bytes) / 1e3);
    }
  }

  private static void sizes(Mesh mesh) {
    Table table = new Table("Standard field, 10% loss", "Returned", "Seconds", "Idle B/s a node");
    table.row("No offers", "", "", Table.cell("%.1f", idleRate(mesh)));
    List<Subscription> offers = new ArrayList<>();
    for (int i = 0; i < 1_000; i++) {
      offers.add(mesh.anyNode().publish(Offer.of("spread", "value " + i)));
    }
    sizeRow(table, mesh, "1,000 values of one key, on random nodes", "spread");
    offers.forEach(Subscription::close);
    Earshot origin = mesh.anyNode();
    for (int i = 0; i < 100_000; i++) {
      origin.publish(Offer.of("heap", "value " + i));
    }
    sizeRow(table, mesh, "100,000 values of one key, on one node", "heap");
  }

  private static void sizeRow(Table table, Mesh mesh, String name, String key) {
    double idle = idleRate(mesh);
    Instant start = mesh.sim.now();
    int returned = mesh.sim.await(mesh.anyNode().lookup(key), LIMIT).size();
    table.row(
        name,
        returned,
        Table.cell("%.2f", millisSince(mesh.sim, start) / 1e3),
        Table.cell("%.1f", idle));
  }

  private static double idleRate(Mesh mesh) {
    mesh.run(15);
    return mesh.traffic(60);
  }

  private static double millisSince(Simulation sim, Instant start) {
    return Duration.between(start, sim.now()).toNanos() / 1e6;
  }
}
