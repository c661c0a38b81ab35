package dev.earshot.bench.structured;

import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.bench.Connectivity;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;

/** Lookups while the structure mends, and 30 s after the harm. Every node has one offer. */
final class Healing {
  private static final int KEYS = 10;

  private final Summary mended = new Summary();
  private final Tally during = new Tally();
  private final Tally after = new Tally();

  private Healing() {}

  static void print(List<Long> seeds, List<Scheme> schemes) {
    Table table =
        new Table(
            "100 nodes, 10% loss",
            "Harm", "Mended, s", "Right meanwhile", "Right at 30 s", "Searched at 30 s");
    for (Scheme scheme : schemes) {
      for (boolean crash : List.of(true, false)) {
        Healing healing = new Healing();
        seeds.forEach(seed -> healing.measure(scheme, seed, crash));
        table.row(
            scheme,
            crash ? "A tenth crash, and the root" : "Two halves merge",
            healing.mended.format("%.0f"),
            healing.during,
            healing.after,
            healing.after.searched);
      }
    }
  }

  private void measure(Scheme scheme, long seed, boolean crash) {
    LookupMesh mesh = new LookupMesh(Graph.mesh(seed, 100, 0.1), seed, scheme::configure);
    mesh.ids().forEach(id -> mesh.node(id).publish(Offer.of(keyOf(id), id)));
    mesh.run(10);
    if (crash) {
      crash(mesh);
    } else {
      splitAndMerge(mesh);
    }
    Instant harmed = mesh.sim.now();
    long builds = mesh.total("earshot.lookup.tree.builds");

    while (mesh.secondsSince(harmed) < 120 && !isMended(mesh, builds)) {
      during.ask(mesh, mesh.anyId(), false);
      mesh.sim.run(Duration.ofMillis(250));
    }
    mended.add(mesh.secondsSince(harmed));
    mesh.sim.run(Duration.ofMillis((long) (1e3 * Math.max(0, 30 - mesh.secondsSince(harmed)))));
    mesh.ids().forEach(id -> after.ask(mesh, id, true));
  }

  private static boolean isMended(LookupMesh mesh, long buildsBefore) {
    return mesh.total("earshot.lookup.tree.builds") >= buildsBefore + mesh.ids().size()
        && mesh.ids().stream().allMatch(id -> mesh.meter(id, LookupMesh.TREE_NUMBER) >= 0);
  }

  private static void crash(LookupMesh mesh) {
    int left = mesh.ids().size() - mesh.ids().size() / 10;
    String victim =
        mesh.ids().stream()
            .filter(id -> mesh.meter(id, LookupMesh.TREE_NUMBER) == 0)
            .findFirst()
            .orElseThrow();
    while (mesh.ids().size() > left) {
      mesh.crash(victim);
      victim = mesh.anyId();
    }
  }

  private static void splitAndMerge(LookupMesh mesh) {
    Set<String> half =
        mesh.graph.hopsFrom(List.of(mesh.anyId())).keySet().stream()
            .limit(mesh.ids().size() / 2)
            .collect(Collectors.toSet());
    BiPredicate<String, String> across = (a, b) -> half.contains(a) != half.contains(b);
    mesh.graph.setLinks(mesh.sim, across, false);
    mesh.run(60);
    long links = mesh.total("earshot.links");
    mesh.graph.setLinks(mesh.sim, across, true);
    // The halves have merged when the first link between them is up at both ends.
    for (int i = 0; i < 600 && mesh.total("earshot.links") < links + 2; i++) {
      mesh.sim.run(Duration.ofMillis(100));
    }
  }

  private static String keyOf(String id) {
    return "key " + Math.floorMod(id.hashCode(), KEYS);
  }

  private static final class Tally {
    private int asked;
    private int right;
    private long searched;

    /** A lookup is right if it has every live, reachable origin; if exact, also no other. */
    void ask(LookupMesh mesh, String asker, boolean exact) {
      String key = keyOf(mesh.anyId());
      List<String> expected =
          Connectivity.component(asker, mesh.ids(), mesh.graph::linked).stream()
              .filter(id -> keyOf(id).equals(key))
              .toList();
      long searches = mesh.meter(asker, "earshot.lookup.fallbacks");
      List<String> found =
          mesh.await(mesh.node(asker), Query.of(key)).stream().map(Match::value).toList();
      asked++;
      right += found.containsAll(expected) && (!exact || found.size() == expected.size()) ? 1 : 0;
      searched += mesh.meter(asker, "earshot.lookup.fallbacks") - searches;
    }

    @Override
    public String toString() {
      return right + " of " + asked;
    }
  }
}
