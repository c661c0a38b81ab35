package dev.earshot.bench.answers;

import static java.time.Duration.ofMinutes;

import dev.earshot.Earshot;
import dev.earshot.LookupResult;
import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.bench.Figure;
import dev.earshot.bench.Zipf;
import dev.earshot.bench.air.Trial;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** What it saves to take a result from a cache, to confirm one, or to send only its changes. */
final class Caches {
  private static final int KEYS = 100;
  private static final int LOOKUPS_A_SECOND = 20;
  private static final int SECONDS = 600;
  private static final int PLAIN_LOOKUPS = 20;
  private static final Duration STALENESS = ofMinutes(2);

  private Caches() {}

  /** An offer, and the time for which it stood. */
  private static final class Version {
    final String value;
    final Instant from;
    final Subscription offer;
    Instant until = Instant.MAX;

    Version(Trial trial, int key, int serial) {
      value = "http://10.0.0.1/" + key + "/" + serial;
      from = trial.sim.now();
      offer = trial.anyNode().publish(Offer.of("key " + key, value));
    }
  }

  /**
   * Each key has two offers, and every second one offer gives way to another. Random nodes ask for
   * ten minutes, from empty caches. Bytes are all that the network sends above idle.
   */
  static void staleness(Trial trial) {
    double idle = startField(trial);
    List<List<Version>> history = new ArrayList<>();
    for (int key = 0; key < KEYS; key++) {
      history.add(new ArrayList<>(List.of(new Version(trial, key, 0), new Version(trial, key, 1))));
    }
    trial.run(10);
    Zipf zipf = new Zipf(KEYS, 0.9);
    List<CompletableFuture<Boolean>> verdicts = new ArrayList<>();
    Runnable workload =
        () -> {
          for (int i = 0; i < SECONDS * LOOKUPS_A_SECOND; i++) {
            int key = zipf.draw(trial.random) - 1;
            Query query = Query.of("key " + key).withStaleness(STALENESS);
            verdicts.add(
                trial
                    .anyNode()
                    .search(query)
                    .thenApply(result -> isRight(result, history.get(key), trial.sim.now())));
            if (i % LOOKUPS_A_SECOND == 0) {
              replaceOne(trial, history);
            }
            trial.run(1.0 / LOOKUPS_A_SECOND);
          }
          trial.run(20);
        };
    double cached = aboveIdle(trial, idle, workload) / verdicts.size();
    long wrong = verdicts.stream().filter(verdict -> !verdict.getNow(false)).count();

    Earshot asker = trial.anyNode();
    Query again = Query.of("key 0").withStaleness(STALENESS);
    var unused = trial.sim.await(asker.lookup(again), ofMinutes(1));
    trial.run(2);
    long before = trial.total("earshot.lookup.bytes");
    unused =
        trial.sim.await(asker.lookup(again.withStaleness(STALENESS.plusSeconds(3))), ofMinutes(1));
    trial.run(2);
    trial.record(
        Figure.atMost("Bytes when a node asks again", 0),
        (double) (trial.total("earshot.lookup.bytes") - before));

    double plain = 0;
    for (int i = 0; i < PLAIN_LOOKUPS; i++) {
      Query query = Query.of("key " + (zipf.draw(trial.random) - 1));
      plain += cost(trial, idle, trial.anyNode(), query, 2) / PLAIN_LOOKUPS;
    }
    trial.record(Figure.cost("kB of a plain lookup"), plain / 1e3);
    trial.record(Figure.atMost("With staleness, % of that", 10), 100 * cached / plain);
    trial.record(Figure.atMost("Incomplete, or staler than asked", 0), (double) wrong);
  }

  /** Ten origins have 100 values of 500 bytes each, and one node asks twice. */
  static void unchanged(Trial trial) {
    double idle = startField(trial);
    List<Earshot> nodes = trial.nodes();
    for (int i = 0; i < 1_000; i++) {
      nodes
          .get(1 + i % Math.min(10, nodes.size() - 1))
          .publish(Offer.of("file", "%500d".formatted(i)));
    }
    trial.run(10);
    double first = cost(trial, idle, nodes.get(0), Query.of("file"), 1_000);
    double second = cost(trial, idle, nodes.get(0), Query.of("file"), 1_000);
    trial.record(Figure.cost("kB of the first lookup"), first / 1e3);
    trial.record(Figure.atMost("The second, % of that", 10), 100 * second / first);
  }

  /** One node of a room has 10,000 offers that all others watch, and publishes one more. */
  static void bigWatch(Trial trial) {
    trial.shareChannel();
    trial.startRoom();
    List<Earshot> nodes = trial.nodes();
    for (int i = 0; i < 10_000; i++) {
      nodes.get(0).publish(Offer.of("file", "http://10.0.0.1/files/" + i));
    }
    int[] seen = new int[nodes.size() - 1];
    IntStream.range(0, seen.length)
        .forEach(i -> nodes.get(i + 1).watch(Query.of("file"), all -> seen[i] = all.size()));
    trial.secondsUntil(() -> IntStream.of(seen).allMatch(count -> count == 10_000), 600);
    trial.run(60);
    long bytes =
        trial.bytesDuring(
            () -> {
              nodes.get(0).publish(Offer.of("file", "http://10.0.0.1/files/new"));
              trial.run(4);
            });
    trial.record(Figure.atMost("kB in the next 4 s, beacons included", 10), bytes / 1e3);
    trial.record(
        Figure.atMost("Watches that lack it", 0),
        (double) IntStream.of(seen).filter(count -> count != 10_001).count());
  }

  /** Returns the bytes a second that the whole field sends when idle. */
  private static double startField(Trial trial) {
    trial.shareChannel();
    trial.startConnectedField();
    trial.settle(40);
    return trial.traffic(20) * trial.setup.nodes();
  }

  private static double aboveIdle(Trial trial, double idle, Runnable experiment) {
    Instant start = trial.sim.now();
    return trial.bytesDuring(experiment) - idle * trial.secondsSince(start);
  }

  private static double cost(Trial trial, double idle, Earshot asker, Query query, int expected) {
    return aboveIdle(
        trial,
        idle,
        () -> {
          int found = trial.sim.await(asker.lookup(query), ofMinutes(10)).size();
          if (found != expected) {
            throw new IllegalStateException("Found " + found + " of " + expected + ": " + query);
          }
          trial.run(2);
        });
  }

  private static void replaceOne(Trial trial, List<List<Version>> history) {
    int key = trial.random.nextInt(KEYS);
    List<Version> versions = history.get(key);
    Version oldest = versions.get(versions.size() - 2);
    oldest.offer.close();
    oldest.until = trial.sim.now();
    versions.add(new Version(trial, key, versions.size()));
  }

  /** It must have each offer that stood all through the last two minutes, and none from before. */
  private static boolean isRight(LookupResult result, List<Version> versions, Instant now) {
    Instant oldest = now.minus(STALENESS);
    List<String> values = result.matches().stream().map(Match::value).toList();
    return result.isComplete()
        && versions.stream()
            .allMatch(
                version ->
                    values.contains(version.value)
                        ? version.until.isAfter(oldest)
                        : version.from.isAfter(oldest) || !version.until.isAfter(now));
  }
}
