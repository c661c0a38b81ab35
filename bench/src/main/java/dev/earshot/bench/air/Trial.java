package dev.earshot.bench.air;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.stream.Collectors.toSet;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.PeerEvent;
import dev.earshot.Query;
import dev.earshot.bench.Connectivity;
import dev.earshot.bench.Field;
import dev.earshot.bench.Figure;
import dev.earshot.bench.Mesh;
import dev.earshot.bench.Summary;
import dev.earshot.sim.Movement;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;

/**
 * One seed of one case: nodes with default settings on a channel, and the steps that cases share. A
 * subclass may put them on another simulator's channel.
 */
public class Trial extends Mesh implements AutoCloseable {
  public static final int RANGE_METRES = 250;

  /** Beacons alone take 35 B/s a node. */
  static final int IDLE_TRAFFIC = 50;

  static final Figure FALSE_LEFT = Figure.atMost("False LEFT", 0);

  /** A wait ends at this multiple of its target, so that a near miss still shows its size. */
  private static final int OVERTIME = 4;

  /** What to run, and where its figures go. */
  public record Setup(
      long seed, int nodes, int rate, int patienceSeconds, Map<Figure, Summary> figures) {}

  /** Ends a trial that cannot go on. */
  static final class Unfinished extends RuntimeException {
    private static final long serialVersionUID = 1;

    Unfinished(String why) {
      super(why);
    }
  }

  public final Setup setup;

  /** The node that was last found wrong, and so is likely to settle the next check alone. */
  private int laggard;

  public Trial(Setup setup) {
    super(setup.seed());
    this.setup = setup;
    sim.radio(RANGE_METRES, 0);
    long began = System.nanoTime();
    sim.scheduler()
        .every(
            Duration.ofMillis(10),
            () -> {
              if (NANOSECONDS.toSeconds(System.nanoTime() - began) >= setup.patienceSeconds()) {
                throw new Unfinished("outlasted --patience, " + setup.patienceSeconds() + " s");
              }
            });
  }

  /** Has all nodes share the channel from now on. */
  public void shareChannel() {
    sim.sharedMedium(setup.rate());
  }

  public void move(String id, Movement movement) {
    sim.move(id, movement);
  }

  @Override
  public void close() {}

  List<String> plannedIds() {
    return IntStream.range(0, setup.nodes()).mapToObj(i -> "n" + i).toList();
  }

  /** Starts all nodes at once, at one spot. */
  public void startRoom() {
    plannedIds().forEach(id -> sim.place(id, 0, 0));
    startAll(plannedIds(), (a, b) -> true);
  }

  /** Has each node publish one small offer, and returns the query that finds them all. */
  Query publishOffers() {
    nodes().forEach(node -> node.publish(Offer.of("service", "http://10.0.0." + node.id())));
    return Query.of("service");
  }

  /** Tells whether the matches are one from each running node. */
  boolean hasEveryOffer(List<Match> matches) {
    int nodes = ids().size();
    return matches.size() == nodes
        && matches.stream().map(Match::origin).distinct().count() == nodes;
  }

  /** Starts all nodes at once, in the first standard field drawn that is connected. */
  public void startConnectedField() {
    for (int tries = 0; tries < 1_000; tries++) {
      Field field = Field.standard(sim, random, setup.nodes(), 0);
      if (Connectivity.components(field.ids(), field::inRange).size() == 1) {
        startAll(field.ids(), field::inRange);
        return;
      }
    }
    throw new Unfinished("drew no connected field");
  }

  /** Lets the nodes meet on unlimited links, and then puts them on the channel. */
  void calmThenShareChannel() {
    run(10);
    shareChannel();
    settle(10);
  }

  /** Lets that time pass, and more if the nodes are not whole by then. */
  public void settle(int seconds) {
    run(seconds);
    if (Double.isInfinite(secondsUntil(this::isWhole, seconds * OVERTIME))) {
      throw new Unfinished("never got whole before its load or shock");
    }
  }

  /** Tells whether each node's {@code peers()} has all other running nodes, and no more. */
  boolean isWhole() {
    List<Earshot> nodes = nodes();
    for (int checked = 0; checked < nodes.size(); checked++, laggard++) {
      if (nodes.get(laggard % nodes.size()).peers().size() != nodes.size() - 1) {
        return false;
      }
    }
    Set<NodeId> running = nodes.stream().map(Earshot::id).collect(toSet());
    return nodes.stream().allMatch(node -> running.containsAll(node.peers()));
  }

  /**
   * Records and returns the seconds until the condition holds. If it never does, the trial ends.
   */
  double await(String what, int targetSeconds, BooleanSupplier condition) {
    int limit = Math.max(30, targetSeconds * OVERTIME);
    double seconds = secondsUntil(condition, limit);
    record(Figure.atMost(what + " after, s", targetSeconds), seconds);
    if (Double.isInfinite(seconds)) {
      double listed = Summary.of(nodes(), node -> node.peers().size()).mean() / (ids().size() - 1);
      throw new Unfinished(
          "never got there: after %d s, peers() lists %s%% and a node sends %s B/s"
              .formatted(limit, Figure.format(100 * listed), Figure.format(traffic(2))));
    }
    return seconds;
  }

  /** Waits for the condition, and then for the rest of the target time. */
  void awaitWhole(int targetSeconds, BooleanSupplier whole) {
    run(Math.max(0, targetSeconds - await("Whole", targetSeconds, whole)));
  }

  /** Records and returns the traffic of the next 20 s, in which nobody should seem to leave. */
  double expectIdle() {
    DoubleSupplier departures = countFalseDepartures();
    double traffic = traffic(20);
    record(Figure.atMost("Then, B/s a node", IDLE_TRAFFIC), traffic);
    record(Figure.atMost("Then, false LEFT", 0), departures.getAsDouble());
    return traffic;
  }

  /** Counts, from now on, the reports that a running node has left. */
  DoubleSupplier countFalseDepartures() {
    AtomicLong count = new AtomicLong();
    for (Earshot node : nodes()) {
      node.subscribe(
          event -> {
            if (event.kind() == PeerEvent.Kind.LEFT && ids().contains(event.peer().value())) {
              count.incrementAndGet();
            }
          });
    }
    return count::doubleValue;
  }

  public void record(Figure figure, double value) {
    setup.figures().computeIfAbsent(figure, first -> new Summary()).add(value);
  }
}
