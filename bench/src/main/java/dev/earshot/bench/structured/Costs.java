package dev.earshot.bench.structured;

import dev.earshot.Earshot;
import dev.earshot.Offer;
import dev.earshot.bench.Spread;
import dev.earshot.bench.Table;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** What each scheme sends: at rest, for a lookup, for an offer, and when a node comes. */
final class Costs {
  private static final int OFFERS = 100;

  private static final String VALUE = "ipp://10.0.0.7:631/printers/one";

  private Costs() {}

  /** Bytes are whole datagrams with their IP and UDP headers, less the network's idle rate. */
  static void print(
      String name, Graph graph, long seed, List<Scheme> schemes, int lookups, int idleSeconds) {
    Table table =
        new Table(
            name + ", " + graph.ids().size() + " nodes",
            "Found",
            "Searched",
            "ms",
            "KB a lookup",
            "KB an offer",
            "KB a join",
            "Upkeep, B/s a node");
    Mesh bare = new Mesh(graph, seed, node -> node.set("lookup", "none"));
    double bareRate = bare.byteRate(idleSeconds);
    double bareJoin = bare.bytesOf(() -> join(bare, node -> node.set("lookup", "none")), bareRate);
    for (Scheme scheme : schemes) {
      Mesh mesh = new Mesh(graph, seed, scheme::configure);
      List<List<String>> publishers =
          IntStream.range(0, OFFERS)
              .mapToObj(i -> scheme.publishers("key " + i, graph.ids(), mesh.random))
              .toList();
      publish(mesh, publishers, "key ");
      mesh.awaitTree();
      mesh.run(20);
      double idle = mesh.byteRate(idleSeconds);
      int count = scheme.makesCopies() || scheme.kind() == Scheme.Kind.KD ? lookups : lookups / 25;
      Spread seconds = new Spread();
      Set<Integer> found = new HashSet<>();
      Runnable ask =
          () -> {
            for (int i = 0; i < count; i++) {
              Instant start = mesh.sim.now();
              if (scheme.find(
                  mesh, mesh.node(mesh.anyId()), "key " + mesh.random.nextInt(OFFERS))) {
                found.add(i);
              }
              seconds.add(mesh.secondsSince(start));
            }
            mesh.run(1);
          };
      double lookupBytes = mesh.bytesOf(ask, idle) / count;
      long searched = mesh.total("earshot.lookup.searches");
      double offerBytes = 0;
      double joinBytes = 0;
      if (scheme.makesCopies()) {
        joinBytes = mesh.bytesOf(() -> join(mesh, scheme::configure), idle) - bareJoin;
        offerBytes = mesh.bytesOf(() -> publish(mesh, publishers, "other "), idle) / OFFERS;
      }
      table.row(
          scheme,
          found.size() + " of " + count,
          searched,
          Study.format("%.0f", seconds.mean() * 1e3),
          Study.format("%.2f", lookupBytes / 1e3),
          scheme.makesCopies() ? Study.format("%.1f", offerBytes / 1e3) : "",
          scheme.makesCopies() ? Study.format("%.0f", joinBytes / 1e3) : "",
          Study.format("%.1f", (idle - bareRate) / graph.ids().size()));
    }
  }

  /** Publishes one offer after another, so that they share no datagrams. */
  private static void publish(Mesh mesh, List<List<String>> publishers, String prefix) {
    for (int i = 0; i < publishers.size(); i++) {
      for (String id : publishers.get(i)) {
        mesh.node(id).publish(Offer.of(prefix + i, VALUE));
      }
      mesh.sim.run(Duration.ofMillis(100));
    }
    mesh.run(2);
  }

  private static void join(Mesh mesh, UnaryOperator<Earshot.Builder> setUp) {
    mesh.sim.link("newcomer", mesh.graph.ids().get(0));
    mesh.start("newcomer", setUp);
    mesh.run(5);
    mesh.awaitTree();
  }
}
