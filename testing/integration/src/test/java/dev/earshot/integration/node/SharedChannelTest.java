package dev.earshot.integration.node;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.PeerEvent;
import dev.earshot.Query;
import dev.earshot.sim.Simulation;
import dev.earshot.testkit.TestNetwork;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Small forms of the cases in which a node could jam a shared channel. All have default settings.
 */
class SharedChannelTest {
  private static final int IDLE_BYTES_A_SECOND = 45;

  private final TestNetwork net = new TestNetwork(1);
  private final Simulation sim = net.sim;
  private final List<PeerEvent> departures = new ArrayList<>();

  private void startRoom(int count) {
    startGrid(count, 0);
  }

  /** Five in a row. At 150 m a node hears the eight around it, and most of those not each other. */
  private void startGrid(int count, double metresApart) {
    sim.radio(250, 0);
    for (int i = 0; i < count; i++) {
      int row = i / 5;
      sim.place("n" + i, metresApart * (i % 5), metresApart * row);
      net.start("n" + i);
    }
  }

  private Collection<Earshot> nodes() {
    return net.nodes.values();
  }

  private boolean isWhole() {
    return nodes().stream().allMatch(node -> node.peers().size() == nodes().size() - 1);
  }

  private void within(int seconds, BooleanSupplier condition) {
    for (int step = 0; step < 4 * seconds && !condition.getAsBoolean(); step++) {
      net.run(0.25);
    }
    assertThat(condition.getAsBoolean()).as("within %d s", seconds).isTrue();
  }

  private void noteDepartures() {
    for (Earshot node : nodes()) {
      node.subscribe(
          event -> {
            if (event.kind() == PeerEvent.Kind.LEFT) {
              departures.add(event);
            }
          });
    }
  }

  private long bytesIn(int seconds) {
    long before = sim.bytesSent();
    net.run(seconds);
    return sim.bytesSent() - before;
  }

  private void assertThatItCalmsDown() {
    net.run(20);
    assertThat(bytesIn(10) / 10 / nodes().size()).isLessThan(IDLE_BYTES_A_SECOND);
    assertThat(isWhole()).isTrue();
    assertThat(departures).isEmpty();
  }

  private void assertThatAllLookUpWithin(int seconds) {
    nodes().forEach(node -> node.publish(Offer.of("service", node.id().value())));
    net.run(5);
    noteDepartures();
    var results = nodes().stream().map(node -> node.lookup("service")).toList();
    within(seconds, () -> results.stream().allMatch(CompletableFuture::isDone));
    assertThat(results).allSatisfy(result -> assertThat(result.join()).hasSize(nodes().size()));
    assertThatItCalmsDown();
  }

  @ParameterizedTest
  @CsvSource({"60, 1000000, 15", "10, 19200, 60"})
  void aRoomThatStartsTogetherMeets(int count, long bitsPerSecond, int seconds) {
    sim.sharedMedium(bitsPerSecond);
    startRoom(count);
    within(seconds, this::isWhole);
    assertThatItCalmsDown();
  }

  @Test
  void aSlowFieldThatStartsTogetherMeets() {
    sim.sharedMedium(250_000);
    startGrid(25, 150);
    within(30, this::isWhole);
    assertThatItCalmsDown();
  }

  @Test
  void aRoomInWhichAllWatchAllCostsLittle() {
    sim.sharedMedium(1_000_000);
    startRoom(30);
    Map<Earshot, Integer> found = new HashMap<>();
    for (Earshot node : nodes()) {
      node.publish(Offer.of("service", node.id().value()));
      node.watch(Query.of("service"), matches -> found.put(node, matches.size()));
    }
    within(20, () -> found.size() == 30 && found.values().stream().allMatch(size -> size == 30));
    assertThat(sim.bytesSent()).isLessThan(400_000);
    assertThatItCalmsDown();
  }

  @ParameterizedTest
  @CsvSource({"40, 1000000, 20", "50, 6000000, 5"})
  void allOfARoomLookUpOnAChannelThatHasBecomeSlow(int count, long bitsPerSecond, int seconds) {
    startRoom(count);
    net.run(10);
    sim.sharedMedium(bitsPerSecond);
    net.run(10);
    assertThatAllLookUpWithin(seconds);
  }

  @Test
  void allOfASlowFieldLookUp() {
    sim.sharedMedium(250_000);
    startGrid(20, 150);
    within(30, this::isWhole);
    assertThatAllLookUpWithin(60);
  }

  @Test
  void aRoomRidesOutAnOutage() {
    sim.sharedMedium(1_000_000);
    startRoom(20);
    net.run(20);
    noteDepartures();
    sim.outage(ofSeconds(8));
    assertThatItCalmsDown();
  }

  @Test
  void halfOfARoomClosesAtOnce() {
    startRoom(60);
    net.run(10);
    sim.sharedMedium(6_000_000);
    long before = sim.bytesSent();
    IntStream.range(30, 60).forEach(i -> net.close("n" + i));
    within(2, this::isWhole);
    assertThat(sim.bytesSent() - before).isLessThan(60_000);
    assertThatItCalmsDown();
  }

  @Test
  void aCrashInARoomCostsEachNodeLessThanTwoDatagrams() {
    sim.sharedMedium(6_000_000);
    startRoom(60);
    net.run(20);
    long idle = bytesIn(10);
    net.crash("n0");
    assertThat(bytesIn(10) - idle).isLessThan(60 * 2 * 70);
    assertThat(isWhole()).isTrue();
  }

  @Test
  void aBurstOfBroadcastsArrivesEverywhereAndIsWarnedOf() {
    sim.sharedMedium(500_000);
    startGrid(15, 150);
    within(30, this::isWhole);
    noteDepartures();
    AtomicInteger arrived = new AtomicInteger();
    nodes().forEach(node -> node.messages().onMessage("t", message -> arrived.incrementAndGet()));
    for (int i = 0; i < 200; i++) {
      var unused = net.node("n0").messages().broadcast("t", new byte[1_000]);
    }
    within(120, () -> arrived.get() == 200 * 14);
    assertThat(net.node("n6").diagnostics().warnings())
        .singleElement()
        .asString()
        .startsWith("The channel is full");
    assertThatItCalmsDown();
  }

  @Test
  void tooManyDirectMessagesWaitOrFailAndTheRestArrive() {
    sim.sharedMedium(1_000_000);
    startGrid(15, 150);
    within(30, this::isWhole);
    noteDepartures();
    AtomicInteger arrived = new AtomicInteger();
    nodes().forEach(node -> node.messages().onMessage("t", message -> arrived.incrementAndGet()));
    List<CompletableFuture<Void>> sends = new ArrayList<>();
    for (int i = 0; i < 600; i++) {
      NodeId to = NodeId.of("n" + (i + 7) % 15);
      sends.add(net.node("n" + i % 15).messages().send(to, "t", new byte[1_000]));
    }
    within(120, () -> sends.stream().allMatch(CompletableFuture::isDone));
    long receipts = sends.stream().filter(send -> !send.isCompletedExceptionally()).count();
    assertThat(receipts).isGreaterThan(400).isLessThanOrEqualTo(arrived.get());
    assertThatItCalmsDown();
  }

  @Test
  void aLongLinkIsMeasuredAndKept() {
    sim.link("a", "b", 0.9, 0.9);
    sim.latency("a", "b", ofMillis(450));
    Earshot a = net.start("a");
    net.start("b");
    net.run(1_200);
    assertThat(net.total("links.lost")).isZero();
    assertThat(a.diagnostics().links().get(0).roundTrip().orElseThrow())
        .isBetween(ofMillis(880), ofMillis(1_000));
  }

  @Test
  void aPauseOfTheProcessIsNotTakenForAFullChannel() {
    sim.sharedMedium(1_000_000);
    startRoom(10);
    net.run(20);
    Earshot paused = net.node("n0");
    var unused = paused.lookup("anything");
    sim.run(Duration.ofNanos(200_000));
    sim.pause("n0", ofMinutes(10));
    net.run(610).crash("n5");
    within(10, () -> !paused.isPresent("n5"));
  }
}
