package dev.earshot.bench.answers;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;

import dev.earshot.Earshot;
import dev.earshot.LookupResult;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.bench.Field;
import dev.earshot.bench.Figure;
import dev.earshot.bench.Summary;
import dev.earshot.bench.air.Trial;
import dev.earshot.sim.Movement;
import java.time.Duration;
import java.time.Instant;

/** Lookups whose answers are held up, and which must wait for them. */
final class Delays {
  private static final int LOOKUPS = 1_000;
  private static final int MOVING_LOOKUPS = 30;
  private static final Query QUERY = Query.of("printer");

  private Delays() {}

  /** Counts how the lookups of one trial end. */
  private static final class Tally {
    final Trial trial;
    final Summary seconds = new Summary();
    int shortResults;
    int shortButComplete;
    int incomplete;

    Tally(Trial trial) {
      this.trial = trial;
    }

    void search(Earshot asker, int expected) {
      Instant start = trial.sim.now();
      LookupResult result = trial.sim.await(asker.search(QUERY), ofMinutes(10));
      seconds.add(trial.secondsSince(start));
      boolean isShort = result.matches().size() < expected;
      shortResults += isShort ? 1 : 0;
      shortButComplete += isShort && result.isComplete() ? 1 : 0;
      incomplete += result.isComplete() ? 0 : 1;
    }

    void record(Figure shortFigure, int count) {
      trial.record(shortFigure, count);
      trial.record(Figure.cost("Said to be incomplete"), incomplete);
      trial.record(Figure.cost("Median, s"), seconds.median());
      trial.record(Figure.cost("Slowest, s"), seconds.max());
    }

    void record() {
      record(Figure.atMost("Short results in " + LOOKUPS, 0), shortResults);
    }
  }

  /** One end of a chain asks, at any moment of a stall of up to 4 s at the other end or between. */
  static void stalls(Trial trial, boolean ofPublisher) {
    int hops = trial.setup.nodes() - 1;
    trial.shareChannel();
    trial.startChain("n", hops, 0);
    trial.node("n" + hops).publish(Offer.of("printer", "far"));
    Tally tally = new Tally(trial);
    for (int i = 0; i < LOOKUPS; i++) {
      trial.run(trial.random.nextDouble(10, 12));
      double stall = trial.random.nextBoolean() ? 4 : trial.random.nextDouble(4);
      int stalled = ofPublisher ? hops : 1 + trial.random.nextInt(Math.max(1, hops - 1));
      trial.sim.pause("n" + stalled, ofMillis((long) (1_000 * stall)));
      trial.run(trial.random.nextBoolean() ? 0 : trial.random.nextDouble(stall));
      tally.search(trial.node("n0"), 1);
    }
    tally.record();
  }

  /**
   * A node starts behind an access point that holds multicast for up to 500 ms, and asks at once.
   */
  static void accessPoint(Trial trial) {
    trial.sim.wifi(trial.setup.rate(), trial.setup.rate());
    trial.startRoom();
    trial.nodes().forEach(node -> node.publish(Offer.of("printer", "near")));
    Tally tally = new Tally(trial);
    int shortNearby = 0;
    for (int i = 0; i < LOOKUPS; i++) {
      trial.sim.accessPoint(ofMillis(100L * trial.random.nextInt(1, 6)));
      trial.run(trial.random.nextDouble(4, 6));
      trial.sim.place("new" + i, 0, 0);
      Earshot newcomer = trial.start("new" + i);
      tally.search(newcomer, trial.setup.nodes());
      // Origins alone may answer, so that the cache does not hide a wait that is too short.
      Query nearby = QUERY.withHops(1).withMaxAge(Duration.ZERO);
      int found = trial.sim.await(newcomer.lookup(nearby), ofMinutes(1)).size();
      shortNearby += found == 0 ? 1 : 0;
      trial.close("new" + i);
      trial.run(1);
      trial.sim.remove("new" + i);
    }
    tally.record();
    trial.record(Figure.cost("Empty results of withHops(1)"), shortNearby);
  }

  /** A node starts at one end of a chain whose links take up to 400 ms, and asks at once. */
  static void longLinks(Trial trial) {
    int hops = trial.setup.nodes() - 1;
    trial.shareChannel();
    trial.startChain("n", hops, 0);
    for (int i = 0; i < hops; i++) {
      trial.sim.latency("n" + i, "n" + (i + 1), ofMillis(400));
    }
    trial.node("n" + hops).publish(Offer.of("printer", "far"));
    Tally tally = new Tally(trial);
    for (int i = 0; i < LOOKUPS; i++) {
      trial.run(trial.random.nextDouble(4, 6));
      trial.sim.link("new" + i, "n0");
      int millis = trial.random.nextBoolean() ? 400 : trial.random.nextInt(1, 400);
      trial.sim.latency("new" + i, "n0", ofMillis(millis));
      tally.search(trial.start("new" + i), 1);
      trial.close("new" + i);
      trial.run(1);
      trial.sim.remove("new" + i);
    }
    tally.record();
  }

  /** Every node of a standard field has an offer, and moves at 1 to 10 m/s. */
  static void moving(Trial trial) {
    trial.shareChannel();
    Field field = trial.startField(trial.setup.nodes(), 0);
    for (String id : field.ids()) {
      trial.move(
          id, Movement.randomWaypoint(trial.random.nextLong(), field.side(), 1, 10, Duration.ZERO));
      trial.node(id).publish(Offer.of("printer", id));
    }
    trial.run(30);
    Tally tally = new Tally(trial);
    long before = trial.total("earshot.lookup.bytes");
    for (int i = 0; i < MOVING_LOOKUPS; i++) {
      Earshot asker = trial.anyNode();
      tally.search(asker, asker.peers().size() + 1);
    }
    tally.record(
        Figure.cost("Complete, but with fewer than its peers at the start, in " + MOVING_LOOKUPS),
        tally.shortButComplete);
    long bytes = trial.total("earshot.lookup.bytes") - before;
    trial.record(Figure.cost("kB of lookup frames for each"), bytes / 1e3 / MOVING_LOOKUPS);
  }
}
