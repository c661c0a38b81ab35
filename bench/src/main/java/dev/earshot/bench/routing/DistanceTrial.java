package dev.earshot.bench.routing;

import static java.time.Duration.ofMinutes;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.bench.Field;
import dev.earshot.bench.Mesh;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;

/**
 * Compares the distances that nodes give with a breadth-first search of a still field. A tenth of
 * the nodes offer one key. Calls are so far apart that none profits from an earlier one.
 */
final class DistanceTrial {
  enum Call {
    PING("`ping`"),
    LOOKUP("`lookup`"),
    SEARCH("`search`"),
    NEARBY("`lookup` within 4 hops"),
    WATCH("`watch`, first result"),
    LATER("`watch`, a later offer");

    final String label;

    Call(String label) {
      this.label = label;
    }
  }

  /** What the calls of one kind gave, over any number of trials. */
  static final class Tally {
    int calls;
    int answers;
    int exact;
    int oneMore;
    int unknown;
    double seconds;
    double bytes;

    private void add(OptionalInt hops, int truth) {
      answers++;
      unknown += hops.isEmpty() ? 1 : 0;
      exact += hops.orElse(-1) == truth ? 1 : 0;
      oneMore += hops.orElse(-1) == truth + 1 ? 1 : 0;
    }
  }

  private static final int FORGOTTEN_SECONDS = 65;
  private static final int AFTERMATH_SECONDS = 3;
  private static final int NEARBY_HOPS = 4;
  private static final int WATCHERS = 10;

  private final Mesh mesh;
  private final Field field;
  private final List<String> ids;
  private final double idleBytesPerSecond;
  private final Map<String, Instant> lastUsed = new HashMap<>();
  private int keys;

  DistanceTrial(int nodes, long bitsPerSecond, String lookup, long seed) {
    mesh = new Mesh(seed).set("lookup", lookup);
    mesh.sim.sharedMedium(bitsPerSecond);
    field = mesh.startField(nodes, 0);
    ids = List.copyOf(mesh.components().stream().max((a, b) -> a.size() - b.size()).orElseThrow());
    mesh.run(60);
    idleBytesPerSecond = mesh.traffic(10) * nodes;
  }

  void run(Call call, int times, Tally tally) {
    List<Subscription> held = new ArrayList<>();
    String key = "key" + keys++;
    if (call != Call.PING && call != Call.LATER) {
      for (int i = 0; i < ids.size(); i += 10) {
        held.add(mesh.node(ids.get(i)).publish(Offer.of(key, "value")));
      }
    }
    for (int i = 0; call == Call.LATER && i < WATCHERS; i++) {
      held.add(watchLater(ids.get(mesh.random.nextInt(ids.size())), key, tally));
    }
    mesh.run(FORGOTTEN_SECONDS);
    for (int i = 0; i < times; i++) {
      Earshot node = restedNode();
      Instant began = mesh.sim.now();
      long before = mesh.bytesSent();
      CompletableFuture<?> done = begin(call, node, Query.of(key), tally);
      mesh.sim.runUntil(done::isDone, ofMinutes(2));
      tally.calls++;
      tally.seconds += mesh.secondsSince(began);
      mesh.run(AFTERMATH_SECONDS);
      tally.bytes += mesh.bytesSent() - before - idleBytesPerSecond * mesh.secondsSince(began);
    }
    held.forEach(Subscription::close);
  }

  private CompletableFuture<?> begin(Call call, Earshot node, Query query, Tally tally) {
    Map<String, Integer> truth = distancesFrom(node.id().value());
    if (call == Call.PING) {
      List<String> others = ids.stream().filter(id -> !id.equals(node.id().value())).toList();
      String peer = others.get(mesh.random.nextInt(others.size()));
      return node.ping(NodeId.of(peer))
          .handle(
              (echo, failure) -> echo == null ? OptionalInt.empty() : OptionalInt.of(echo.hops()))
          .thenAccept(hops -> tally.add(hops, truth.getOrDefault(peer, 0)));
    }
    if (call == Call.LATER) {
      Subscription offer = node.publish(Offer.of(query.keys(), "value"));
      mesh.run(AFTERMATH_SECONDS);
      offer.close();
      return CompletableFuture.completedFuture(null);
    }
    CompletableFuture<List<Match>> matches =
        switch (call) {
          case SEARCH -> node.search(query).thenApply(result -> result.matches());
          case NEARBY -> node.lookup(query.withHops(NEARBY_HOPS));
          case WATCH -> firstResult(node, query);
          default -> node.lookup(query);
        };
    if (call == Call.NEARBY) {
      // Caches also give the offers of origins that are further away.
      truth.values().removeIf(hops -> hops > NEARBY_HOPS);
    }
    return matches.thenAccept(all -> all.forEach(match -> count(match, truth, tally)));
  }

  private static CompletableFuture<List<Match>> firstResult(Earshot node, Query query) {
    CompletableFuture<List<Match>> first = new CompletableFuture<>();
    Subscription watch = node.watch(query, first::complete);
    return first.whenComplete((matches, failure) -> watch.close());
  }

  private Subscription watchLater(String id, String key, Tally tally) {
    Map<String, Integer> truth = distancesFrom(id);
    return mesh.node(id)
        .watch(Query.of(key), matches -> matches.forEach(match -> count(match, truth, tally)));
  }

  private static void count(Match match, Map<String, Integer> truth, Tally tally) {
    int hops = truth.getOrDefault(match.origin().value(), 0);
    if (hops > 0) {
      tally.add(match.hops(), hops);
    }
  }

  private Earshot restedNode() {
    String id = ids.get(mesh.random.nextInt(ids.size()));
    Instant last = lastUsed.get(id);
    if (last != null) {
      mesh.run(Math.max(0, FORGOTTEN_SECONDS + 10 - mesh.secondsSince(last)));
    }
    lastUsed.put(id, mesh.sim.now());
    return mesh.node(id);
  }

  private Map<String, Integer> distancesFrom(String root) {
    Map<String, Integer> hops = new HashMap<>(Map.of(root, 0));
    ArrayDeque<String> queue = new ArrayDeque<>(List.of(root));
    while (!queue.isEmpty()) {
      String near = queue.remove();
      int next = hops.getOrDefault(near, 0) + 1;
      for (String id : ids) {
        if (field.inRange(near, id) && hops.putIfAbsent(id, next) == null) {
          queue.add(id);
        }
      }
    }
    return hops;
  }
}
