package dev.earshot.bench.structured;

import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.bench.Connectivity;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Nodes join and leave, one at a time: what that costs, and how long walks are afterwards. Some
 * nodes have an offer, newcomers too.
 */
final class Churn {
  private static final int SECONDS_A_CHANGE = 5;
  private static final int SECONDS_TO_SETTLE = 60;
  private static final int IDLE_SECONDS = 20;
  private static final int WALKS = 3_000;
  private static final String VALUE = "ipp://10.0.0.7:631/printers/one";
  private static final String BUILDS = "earshot.lookup.tree.builds";

  /**
   * One experiment.
   *
   * @param nodes that run at first
   * @param changes joins and leaves together
   * @param leavePercent the share of them that are leaves, of which every second is a crash
   * @param offerEvery one node in so many has an offer
   * @param loss of each link
   * @param rate bit/s of the shared channel
   */
  record Setup(int nodes, int changes, int leavePercent, int offerEvery, double loss, int rate) {}

  private final Setup setup;
  private final long seed;
  private final Graph graph;
  private final List<String> waiting;
  private final LookupMesh mesh;
  private final Scheme scheme;
  private final Random order;
  private final Summary restartBytes = new Summary();
  private double idle;
  private int rebuilds;

  /** With a scheme that makes no copies, no lookup provider runs. */
  private Churn(Setup setup, long seed, Scheme scheme) {
    this.setup = setup;
    this.seed = seed;
    this.scheme = scheme;
    order = new Random(seed);
    int joins = setup.changes() - leavesAmong(setup.changes());
    graph = Graph.mesh(seed, setup.nodes() + joins, setup.loss());
    List<String> ids = new ArrayList<>(graph.ids());
    Collections.shuffle(ids, order);
    waiting = new ArrayList<>(ids.subList(0, joins));
    mesh = start(ids.subList(joins, ids.size()));
  }

  static void print(Setup setup, List<Long> seeds, List<Scheme> schemes) {
    Table table =
        new Table(
            setup.nodes() + " nodes, " + setup.changes() + " changes",
            "Seed",
            "KB a change",
            "Rebuilds",
            "KB a rebuild",
            "Hops after",
            "Fresh tree",
            "Over fresh",
            "Right",
            "Searched");
    for (long seed : seeds) {
      double bare = new Churn(setup, seed, Scheme.NONE).bytesOfChanges();
      for (Scheme scheme : schemes) {
        Churn churn = new Churn(setup, seed, scheme);
        double bytes = churn.bytesOfChanges() - bare;
        String right = churn.rightLookups();
        long fallbacks = churn.mesh.total("earshot.lookup.fallbacks");
        double hops = hops(churn.mesh);
        fallbacks = churn.mesh.total("earshot.lookup.fallbacks") - fallbacks;
        double fresh = churn.freshHops();
        table.row(
            scheme,
            seed,
            Table.cell("%.1f", bytes / setup.changes() / 1e3),
            churn.rebuilds,
            // A root that restarts is a leave and a join to the other services.
            Table.cell("%.0f", (churn.restartBytes.mean() - 2 * bare / setup.changes()) / 1e3),
            Table.cell("%.2f", hops),
            Table.cell("%.2f", fresh),
            Table.cell("%+.1f%%", 100 * (hops / fresh - 1)),
            right,
            fallbacks + " of " + WALKS);
      }
    }
  }

  private LookupMesh start(List<String> ids) {
    LookupMesh started = new LookupMesh(graph, ids, seed, setup.rate(), scheme::configure);
    ids.forEach(id -> publish(started, id));
    started.run(20);
    return started;
  }

  private void publish(LookupMesh in, String id) {
    if (scheme.makesCopies() && hasOffer(id)) {
      in.node(id).publish(Offer.of("key " + id, VALUE));
    }
  }

  private boolean hasOffer(String id) {
    return Integer.parseInt(id.substring(1)) % setup.offerEvery() == 0;
  }

  private int leavesAmong(int changes) {
    return changes * setup.leavePercent() / 100;
  }

  /** Returns the bytes beyond the idle rate at the start, which the run without lookup shares. */
  private double bytesOfChanges() {
    idle = mesh.byteRate(IDLE_SECONDS) / mesh.ids().size();
    double bytes = 0;
    for (int i = 1; i <= setup.changes(); i++) {
      int leaves = leavesAmong(i);
      Runnable change = leaves > leavesAmong(i - 1) ? () -> leave(leaves % 2 == 0) : this::join;
      int seconds = i < setup.changes() ? SECONDS_A_CHANGE : SECONDS_TO_SETTLE;
      List<String> witnesses = mesh.ids().subList(0, 3);
      List<Long> builds = witnesses.stream().map(id -> mesh.meter(id, BUILDS)).toList();
      bytes += mesh.bytesDuring(change) + mesh.bytesDuring(() -> mesh.run(seconds));
      bytes -= idle * mesh.ids().size() * seconds;
      rebuilds +=
          (int)
              IntStream.range(0, witnesses.size())
                  .filter(w -> mesh.ids().contains(witnesses.get(w)))
                  .mapToLong(w -> mesh.meter(witnesses.get(w), BUILDS) - builds.get(w))
                  .min()
                  .orElse(0);
    }
    return bytes;
  }

  private void join() {
    String id = waiting.remove(0);
    mesh.start(id, scheme::configure);
    publish(mesh, id);
  }

  private void leave(boolean crash) {
    String id = mesh.ids().get(order.nextInt(mesh.ids().size()));
    if (crash) {
      mesh.crash(id);
    } else {
      mesh.close(id);
    }
  }

  /** Asks for the key of every node that has ever had one, and takes the holder's word. */
  private String rightLookups() {
    List<String> live = largestPart(mesh);
    List<String> origins = graph.ids().stream().filter(this::hasOffer).toList();
    int right = 0;
    for (String origin : origins) {
      String asker = live.get(mesh.random.nextInt(live.size()));
      Set<String> found =
          mesh.await(mesh.node(asker), trusting("key " + origin)).stream()
              .map((Match match) -> match.origin().value())
              .collect(Collectors.toSet());
      right += found.equals(live.contains(origin) ? Set.of(origin) : Set.of()) ? 1 : 0;
    }
    return right + " of " + origins.size();
  }

  /** A tree's walks depend on where its root happens to be, so this is the mean of three. */
  private double freshHops() {
    LookupMesh fresh = start(mesh.ids());
    Summary hops = new Summary();
    for (int i = 0; i < 3; i++) {
      Runnable restart = () -> fresh.renumber(largestPart(fresh), scheme::configure);
      restartBytes.add(fresh.bytesOf(restart, idle * fresh.ids().size()));
      hops.add(hops(fresh));
    }
    return hops.mean();
  }

  /** A walk is as long for a key that nobody offers, and its answer is shorter. */
  private static double hops(LookupMesh in) {
    List<String> live = largestPart(in);
    long before = in.total("earshot.lookup.walks.steps");
    for (int i = 0; i < WALKS; i++) {
      in.await(in.node(live.get(in.random.nextInt(live.size()))), trusting("walk " + i));
    }
    return (double) (in.total("earshot.lookup.walks.steps") - before) / WALKS;
  }

  private static Query trusting(String key) {
    return Query.of(key).withMaxAge(Duration.ofDays(1));
  }

  private static List<String> largestPart(LookupMesh in) {
    Set<String> largest = Connectivity.largestComponent(in.ids(), in.graph::linked);
    return in.ids().stream().filter(largest::contains).toList();
  }
}
