package dev.earshot.bench.structured;

import dev.earshot.Offer;
import dev.earshot.Subscription;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Shin's measure: the hops that a query takes, over the fewest to the nearest holder. */
final class Hops {
  private static final int KEYS = 15;
  private static final int ASKERS = 20;
  private static final String HELD = "earshot.cache.size{cache=lookup.copies}";

  private final Scheme scheme;
  private final Summary holders = new Summary();
  private final Summary stretch = new Summary();
  private final Summary lengths = new Summary();
  private final Map<String, Long> stepsBy = new HashMap<>();
  private long optimal;
  private long fallbacks;

  private Hops(Scheme scheme) {
    this.scheme = scheme;
  }

  static void print(List<Long> seeds) {
    Table table =
        new Table(
            "Scheme, copies",
            "Holders",
            "Hops",
            "95% within",
            "Shortest path",
            "Hops over the optimum",
            "Searched");
    List<Scheme> schemes = new ArrayList<>(List.of(new Scheme(Scheme.Kind.LM, 0)));
    for (Scheme.Kind kind :
        List.of(Scheme.Kind.LM, Scheme.Kind.RIGS, Scheme.Kind.KD, Scheme.Kind.RANDOM_WALK)) {
      (kind == Scheme.Kind.LM ? List.of(5, 10, 20) : List.of(1, 5, 10))
          .forEach(copies -> schemes.add(new Scheme(kind, copies)));
    }
    for (Scheme scheme : schemes) {
      Hops hops = new Hops(scheme);
      seeds.forEach(hops::measure);
      hops.addRow(table);
    }
  }

  private void measure(long seed) {
    LookupMesh mesh = new LookupMesh(Graph.mesh(seed, 100, 0), seed, scheme::configure);
    stepsBy.clear();
    long taken = 0;
    long fewest = 0;
    for (int i = 0; i < KEYS; i++) {
      String key = "key " + seed + "." + i;
      List<String> publishers = scheme.publishers(key, mesh.graph.ids(), mesh.random);
      List<String> holding = place(mesh, key, publishers);
      holders.add(holding.size());
      Map<String, Integer> distances = mesh.graph.hopsFrom(holding);
      for (int asked = 0; asked < ASKERS; ) {
        String asker = mesh.anyId();
        if (!(scheme.makesCopies() && publishers.contains(asker))) {
          long steps = stepsToFind(mesh, asker, key);
          lengths.add((double) steps);
          taken += steps;
          fewest += distances.getOrDefault(asker, 0);
          asked++;
        }
      }
    }
    stretch.add((double) taken / fewest);
    optimal += fewest;
    fallbacks += mesh.total("earshot.lookup.fallbacks");
  }

  private long stepsToFind(LookupMesh mesh, String asker, String key) {

    // Reading every node's meters would take longer than the lookup.
    Set<String> senders = new HashSet<>();
    Subscription tap = mesh.sim.tap((id, datagram) -> senders.add(id));
    if (!scheme.find(mesh, mesh.node(asker), key)) {
      throw new IllegalStateException(scheme + " did not find " + key);
    }
    tap.close();
    long steps = 0;
    for (String id : senders) {
      long now = mesh.meter(id, "earshot.lookup.walks.steps");
      steps += now - stepsBy.getOrDefault(id, 0L);
      stepsBy.put(id, now);
    }
    return steps;
  }

  /** Publishes the key, and returns the nodes that then hold it. */
  private List<String> place(LookupMesh mesh, String key, List<String> publishers) {
    Map<String, Long> held = new HashMap<>();
    if (scheme.makesCopies()) {
      mesh.graph.ids().forEach(id -> held.put(id, mesh.meter(id, HELD)));
    }
    publishers.forEach(id -> mesh.node(id).publish(Offer.of(key, "value")));
    mesh.run(1);
    return scheme.makesCopies()
        ? mesh.graph.ids().stream()
            .filter(id -> mesh.meter(id, HELD) > held.getOrDefault(id, 0L))
            .toList()
        : publishers;
  }

  private void addRow(Table table) {
    double count = lengths.count();
    table.row(
        scheme,
        Table.cell("%.1f", holders.mean()),
        Table.cell("%.2f", lengths.mean()),
        (long) lengths.percentile(95),
        Table.cell("%.2f", optimal / count),
        stretch.format("%.2f"),
        fallbacks + " of " + lengths.count());
  }
}
