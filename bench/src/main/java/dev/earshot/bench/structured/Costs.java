package dev.earshot.bench.structured;

import dev.earshot.Offer;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;

/** What each scheme sends: at rest, for a lookup and for an offer. */
final class Costs {
  private static final int OFFERS = 100;

  private static final String VALUE = "ipp://10.0.0.7:631/printers/one";

  private final Scheme scheme;
  private final LookupMesh mesh;
  private final List<List<String>> publishers;
  private final double idle;
  private final Summary seconds = new Summary();
  private int asked;
  private int found;

  /** Starts the mesh, publishes the offers, and measures the idle rate for that long. */
  Costs(Graph graph, long seed, Scheme scheme, int idleSeconds) {
    this.scheme = scheme;
    mesh = new LookupMesh(graph, seed, scheme::configure);
    publishers =
        IntStream.range(0, OFFERS)
            .mapToObj(i -> scheme.publishers("key " + i, graph.ids(), mesh.random))
            .toList();
    publish("key ");
    mesh.awaitTree();
    mesh.run(20);
    idle = mesh.byteRate(idleSeconds);
  }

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
            "Upkeep, B/s a node");
    LookupMesh bare = new LookupMesh(graph, seed, node -> node.set("lookup", "none"));
    double bareRate = bare.byteRate(idleSeconds);
    for (Scheme scheme : schemes) {
      Costs costs = new Costs(graph, seed, scheme, idleSeconds);
      double lookupBytes = costs.bytesOfLookups(lookups);
      long searched = costs.mesh.total("earshot.lookup.searches");
      String offer = scheme.makesCopies() ? Table.cell("%.1f", costs.bytesOfOffer() / 1e3) : "";
      table.row(
          scheme,
          costs.found + " of " + costs.asked,
          searched,
          Table.cell("%.0f", costs.seconds.mean() * 1e3),
          Table.cell("%.2f", lookupBytes / 1e3),
          offer,
          Table.cell("%.1f", (costs.idle - bareRate) / graph.ids().size()));
    }
  }

  /** Returns the mean bytes of that many lookups, or of a 25th as many where they are dear. */
  double bytesOfLookups(int count) {
    asked = scheme.makesCopies() || scheme.kind() == Scheme.Kind.KD ? count : count / 25;
    return mesh.bytesOf(this::lookUp, idle) / asked;
  }

  private void lookUp() {
    for (int i = 0; i < asked; i++) {
      Instant start = mesh.sim.now();
      if (scheme.find(mesh, mesh.anyNode(), "key " + mesh.random.nextInt(OFFERS))) {
        found++;
      }
      seconds.add(mesh.secondsSince(start));
    }
    mesh.run(1);
  }

  private double bytesOfOffer() {
    return mesh.bytesOf(() -> publish("other "), idle) / OFFERS;
  }

  /** Publishes one offer after another, so that they share no datagrams. */
  private void publish(String prefix) {
    for (int i = 0; i < publishers.size(); i++) {
      for (String id : publishers.get(i)) {
        mesh.node(id).publish(Offer.of(prefix + i, VALUE));
      }
      mesh.sim.run(Duration.ofMillis(100));
    }
    mesh.run(2);
  }
}
