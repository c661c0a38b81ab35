package dev.earshot.bench.radio;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.PeerEvent;
import dev.earshot.sim.Simulation;
import dev.earshot.toolkit.radio.LoRa;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** One seed of one LoRa network, whose nodes all start at the same moment. */
final class RadioTrial {
  /** The network, and the number of the node to which the first one sends messages. */
  record Case(String preset, String duty, Shape shape, int nodes, int addressee) {}

  private static final Duration PATIENCE = Duration.ofHours(6);
  private static final int PAYLOAD_BYTES = 40;
  private static final int PUBLISHERS = 3;

  private final Case given;
  private final Simulation sim;
  private final SplittableRandom random;
  private final List<Earshot> nodes = new ArrayList<>();
  private final Map<String, Double> figures = new LinkedHashMap<>();
  private int departures;

  RadioTrial(Case given, double loss, int maxDatagram, long seed) {
    this.given = given;
    sim = Simulation.seeded(seed);
    random = new SplittableRandom(seed);
    sim.lora(given.preset());
    sim.maxDatagram(maxDatagram);
    given.shape().applyTo(sim, given.nodes(), loss, seed);
    for (int i = 0; i < given.nodes(); i++) {
      Earshot node =
          sim.start(
              Earshot.builder("radio")
                  .id(Shape.id(i))
                  .set("link.rate", "" + LoRa.named(given.preset()).bitsPerSecond())
                  .set("link.duty", given.duty()));
      node.subscribe(event -> departures += event.kind() == PeerEvent.Kind.LEFT ? 1 : 0);
      nodes.add(node);
    }
  }

  /** Returns each figure by its name. One that is infinite was never reached. */
  Map<String, Double> measure(Duration idle, int messages, int lookups) {
    figures.put(
        "All meet, s",
        secondsUntil(() -> nodes.stream().allMatch(n -> n.peers().size() == nodes.size() - 1)));
    rest(idle);
    send(messages);
    lookUp(lookups);
    figures.put("False LEFT", (double) departures);
    crash();
    figures.put(
        "Busiest hour, %",
        IntStream.range(0, given.nodes())
            .mapToDouble(i -> 100 * seconds(sim.airtimeInBusiestHour(Shape.id(i))) / 3_600)
            .max()
            .orElseThrow());
    return figures;
  }

  /** The load is the airtime of a node and all that it hears, in the second half of the rest. */
  private void rest(Duration idle) {
    Duration half = idle.dividedBy(2);
    sim.run(half);
    List<Duration> before = nodes.stream().map(n -> sim.airtime(n.id().value())).toList();
    sim.run(half);
    double worst = 0;
    for (Earshot node : nodes) {
      double heard = 0;
      for (int i = 0; i < nodes.size(); i++) {
        NodeId other = nodes.get(i).id();
        if (node.presenceOf(other).hops().orElse(2) <= 1) {
          heard += seconds(sim.airtime(other.value()).minus(before.get(i)));
        }
      }
      worst = Math.max(worst, heard);
    }
    figures.put("Idle load, %", 100 * worst / seconds(half));
  }

  /** Every datagram of the network counts, beacons too, until the last acknowledgement is out. */
  private void send(int messages) {
    Earshot addressee = nodes.get(given.addressee());
    addressee.messages().onMessage("t", message -> {});
    Duration fullDatagram = Duration.ofNanos(LoRa.named(given.preset()).airtimeNanos(255));
    double seconds = 0;
    long datagrams = 0;
    int failed = 0;
    for (int i = 0; i <= messages; i++) {
      long before = sim.datagramsSent();
      var receipt = nodes.get(0).messages().send(addressee.id(), "t", new byte[PAYLOAD_BYTES]);
      double taken = secondsUntil(receipt::isDone);
      sim.run(fullDatagram);
      // The first finds the route.
      seconds += i > 0 ? taken : 0;
      datagrams += i > 0 ? sim.datagramsSent() - before : 0;
      failed += hasSucceeded(receipt) ? 0 : 1;
      pause(5);
    }
    figures.put("Message, s", seconds / messages);
    figures.put("Message, datagrams", (double) datagrams / messages);
    figures.put("Messages failed", (double) failed);
  }

  /** Each lookup begins as soon as the last has ended. */
  private void lookUp(int lookups) {
    for (int i = 0; i < PUBLISHERS; i++) {
      nodes.get(i * (nodes.size() - 1) / (PUBLISHERS - 1)).publish(Offer.of("water", "well " + i));
    }
    pause(5);
    double seconds = 0;
    int shortResults = 0;
    for (int i = 0; i < lookups; i++) {
      CompletableFuture<List<Match>> found =
          nodes.get(random.nextInt(nodes.size())).lookup("water");
      seconds += secondsUntil(found::isDone);
      shortResults += hasSucceeded(found) && found.join().size() == PUBLISHERS ? 0 : 1;
    }
    figures.put("Lookup, s", seconds / lookups);
    figures.put("Lookups short", (double) shortResults);
  }

  private void crash() {
    pause(20);
    int before = departures;
    // In a chain or a star, any other node's crash may cut off more than itself.
    boolean isRedundant = given.shape() == Shape.ROOM || given.shape() == Shape.LADDER;
    NodeId crashed =
        nodes.remove(isRedundant ? random.nextInt(nodes.size()) : nodes.size() - 1).id();
    sim.crash(crashed.value());
    figures.put(
        "Crash shows, s", secondsUntil(() -> nodes.stream().noneMatch(n -> n.isPresent(crashed))));
    pause(40);
    figures.merge("False LEFT", Math.max(0.0, departures - before - nodes.size()), Double::sum);
  }

  private void pause(int beaconIntervals) {
    long millis =
        nodes.get(0).diagnostics().counters().getOrDefault("earshot.beacon.interval.millis", 0L);
    sim.run(Duration.ofMillis(beaconIntervals * millis + random.nextLong(millis)));
  }

  private double secondsUntil(BooleanSupplier condition) {
    Instant began = sim.now();
    return sim.runUntil(condition, PATIENCE)
        ? seconds(Duration.between(began, sim.now()))
        : Double.POSITIVE_INFINITY;
  }

  private static boolean hasSucceeded(CompletableFuture<?> future) {
    return future.isDone() && !future.isCompletedExceptionally();
  }

  private static double seconds(Duration time) {
    return time.toNanos() / 1e9;
  }
}
