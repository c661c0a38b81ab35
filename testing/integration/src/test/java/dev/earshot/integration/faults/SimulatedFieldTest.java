package dev.earshot.integration.faults;

import static dev.earshot.PeerEvent.Kind.ARRIVED;
import static dev.earshot.PeerEvent.Kind.LEFT;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.PeerEvent;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Faults of the field that need no real network, one at a time, in a line of nodes with default
 * modules. Those that need one are in {@code FieldFaultsTest}.
 */
class SimulatedFieldTest {
  private static final List<String> IDS = List.of("a", "b", "c", "d");

  private final Simulation sim = Simulation.seeded(1);
  private final List<Earshot> nodes = new ArrayList<>();
  private Earshot first;
  private Earshot last;

  @BeforeEach
  void startALine() {
    for (int i = 1; i < IDS.size(); i++) {
      sim.link(IDS.get(i - 1), IDS.get(i));
    }
    IDS.forEach(id -> nodes.add(start(id)));
    first = nodes.get(0);
    last = nodes.get(IDS.size() - 1);
    sim.run(ofSeconds(10));
  }

  @ParameterizedTest(name = "by {0} hours")
  @ValueSource(ints = {1, -1, -56 * 8_766})
  void aWallClockThatJumpsCausesNoDepartureAndLosesNoMessage(int hours) {
    List<List<PeerEvent>> events = nodes.stream().map(this::eventsAt).toList();

    sim.stepClock("a", Duration.ofHours(hours));
    sim.stepClock("c", Duration.ofHours(-hours));
    assertEndsServeEachOther();
    sim.run(ofMinutes(2));
    assertEndsServeEachOther();

    events.forEach(atOne -> assertThat(atOne).isEmpty());
  }

  @ParameterizedTest(name = "for {0} s")
  @ValueSource(ints = {3, 30, 3_600})
  void aPausedNodeBlamesNobodyAndBothSidesRecover(int seconds) {
    List<PeerEvent> atPaused = eventsAt(first);

    sim.pause("a", ofSeconds(seconds));
    sim.run(ofSeconds(seconds).minusMillis(1));
    assertThat(last.isPresent("a")).isEqualTo(seconds < 5);
    sim.run(ofSeconds(5));

    assertThat(atPaused).isEmpty();
    assertThat(last.peers()).contains(first.id());
    assertEndsServeEachOther();
  }

  @Test
  void aDepartedNodeDoesNotStayWhenAPartThatStillKnowsItRejoins() {
    last.publish(Offer.of("map", "of d"));
    List<List<Match>> watched = new ArrayList<>();
    first.watch(Query.of("map"), watched::add);
    sim.run(ofSeconds(2));

    sim.link("a", "b", 0, 0);
    sim.pause("a", ofMinutes(5));
    sim.crash("d");
    sim.run(ofMinutes(5).minusMillis(1));
    assertThat(first.isPresent("d")).isTrue();
    sim.link("a", "b");
    sim.run(ofSeconds(20));

    for (Earshot node : nodes.subList(0, 3)) {
      assertThat(node.isPresent("d")).as("d at %s", node.id()).isFalse();
      assertThat(node.peers()).hasSize(2);
    }
    assertThat(watched.get(watched.size() - 2)).hasSize(1);
    assertThat(watched.get(watched.size() - 1)).isEmpty();
  }

  @Test
  void aNodeThatSendsButCannotReceiveLeavesOnceAndCostsLittle() {
    double idle = idleBytes();
    List<PeerEvent> events = eventsAt(first);

    sim.link("c", "d", 0, 1);
    last.setStatus("deaf");
    last.publish(Offer.of("map", "of d"));
    sim.run(ofMinutes(30));

    assertThat(events).filteredOn(event -> event.kind() == LEFT).hasSize(1);
    assertThat(events).noneMatch(event -> event.kind() == ARRIVED);
    assertThat(last.peers()).isEmpty();
    assertThat(sim.await(first.lookup("map"), ofSeconds(10))).isEmpty();
    assertThat(idleBytes()).isCloseTo(idle, withinPercentage(10));
  }

  @Test
  void trafficReturnsToIdleThoughAllWaitForAPeerAndAKeyThatHaveGone() {
    double idle = idleBytes();
    last.publish(Offer.of("map", "of d"));
    for (Earshot node : nodes) {
      node.subscribe(last.id(), event -> {});
      node.watch(Query.of("map"), matches -> {});
    }
    sim.run(ofSeconds(5));

    sim.crash("d");
    sim.run(ofSeconds(20));
    for (Earshot node : nodes.subList(0, 3)) {
      var unused = node.whenPresent(NodeId.of("d"));
    }

    assertThat(idleBytes()).isCloseTo(idle * 3 / 4, withinPercentage(3));
  }

  @Test
  void theHeapLevelsOffWhile200000KeysComeAndGo() {
    // Each node remembers the latest searches up to a bound, which this reaches.
    for (int i = 0; i < 2_100; i++) {
      assertThat(sim.await(first.lookup("none " + i), ofSeconds(10))).isEmpty();
    }
    comeAndGo(0, 50_000);
    long early = Reach.countFrom(sim);
    comeAndGo(50_000, 200_000);

    assertThat(Reach.countFrom(sim)).isLessThan(early + early / 20);
  }

  @Test
  void visitorsThatBroadcastLeaveLittleBehindAndAQuietSenderIsStillHeard() {
    assertEndsServeEachOther();
    visit(0, 5);
    long early = Reach.countFrom(sim);
    visit(5, 55);

    // Their one neighbour keeps each encounter for a day, the last 256 peers for its forecasts, and
    // whom it has met for its mail.
    assertThat(Reach.countFrom(sim) - early).isLessThan(50 * 10);
    assertEndsServeEachOther();
  }

  /** Visitors come one by one. Then they are gone for long enough to be forgotten. */
  private void visit(int from, int to) {
    for (int number = from; number < to; number++) {
      String id = "visitor " + number;
      sim.link("d", id);
      try (Earshot visitor = sim.start(Earshot.builder("net").id(id).set("status", "none"))) {
        sim.await(visitor.messages().broadcast("hello", new byte[1]), ofSeconds(10));
        sim.run(ofSeconds(1));
      }
      sim.remove(id);
    }
    sim.run(ofMinutes(5));
  }

  /** Each key is published and withdrawn; some are watched, and some pass through the caches. */
  private void comeAndGo(int from, int to) {
    for (int batch = from; batch < to; batch += 1_000) {
      String[] keys =
          IntStream.range(batch, batch + 1_000).mapToObj(i -> "key " + i).toArray(String[]::new);
      List<Subscription> open = new ArrayList<>();
      for (String key : keys) {
        open.add(last.publish(Offer.of(key, "value")));
      }
      Query some = Query.anyOf(List.of(keys).subList(0, 64).toArray(String[]::new));
      open.add(first.watch(some, matches -> {}));
      assertThat(sim.await(first.lookup(some), ofSeconds(10))).hasSize(64);
      sim.run(ofSeconds(1));
      open.forEach(Subscription::close);
      sim.run(ofSeconds(30));
    }
  }

  private Earshot start(String id) {
    return sim.start(Earshot.builder("net").id(id));
  }

  /** Returns the events from now on, without those that report the present state. */
  private List<PeerEvent> eventsAt(Earshot node) {
    List<PeerEvent> events = new ArrayList<>();
    node.subscribe(events::add);
    sim.run(ofSeconds(1));
    assertThat(events).hasSize(IDS.size() - 1);
    events.clear();
    return events;
  }

  private void assertEndsServeEachOther() {
    assertServes(first, last);
    assertServes(last, first);
  }

  private void assertServes(Earshot from, Earshot to) {
    List<Integer> sizes = new ArrayList<>();
    try (Subscription listener = to.messages().onMessage("t", m -> sizes.add(m.payload().length));
        Subscription offer = from.publish(Offer.of("key", "value"))) {
      sim.await(from.messages().send(to.id(), "t", new byte[1]), ofSeconds(10));
      sim.await(from.messages().broadcast("t", new byte[2]), ofSeconds(10));
      sim.run(ofSeconds(2));
      assertThat(sizes).containsExactly(1, 2);
      assertThat(sim.await(to.lookup("key"), ofSeconds(10))).hasSize(1);
    }
  }

  private double idleBytes() {
    sim.run(ofMinutes(1));
    long before = sim.bytesSent();
    sim.run(ofMinutes(2));
    return (double) (sim.bytesSent() - before);
  }
}
