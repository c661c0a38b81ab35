package dev.earshot.bench.radio;

import dev.earshot.Earshot;
import dev.earshot.PeerEvent;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;

/** A node on Wi-Fi that sleeps 55 s of each minute with its radio off, and is sent messages. */
final class SleeperTrial {
  private static final Duration MINUTE = Duration.ofMinutes(1);
  private static final Duration SLEEP = Duration.ofSeconds(55);
  private static final int MINUTES = 60;

  private final Simulation sim;
  private final List<Earshot> nodes = new ArrayList<>();
  private final Earshot sleeper;
  private int departures;
  private int received;
  private int failed;
  private int datagrams;

  private SleeperTrial(Shape shape, int count, double loss, long seed) {
    sim = Simulation.seeded(seed);
    sim.wifi(54_000_000, 1_000_000);
    sim.maxDatagram(255);
    shape.applyTo(sim, count, loss, seed);
    for (int i = 0; i < count; i++) {
      nodes.add(sim.start(Earshot.builder("radio").id(Shape.id(i))));
    }
    sleeper = nodes.get(count - 1);
    sleeper.messages().onMessage("t", message -> received++);
    sim.run(MINUTE);
    nodes.forEach(
        n -> n.subscribe(event -> departures += event.kind() == PeerEvent.Kind.LEFT ? 1 : 0));
    sim.tap((from, datagram) -> datagrams += from.equals(sleeper.id().value()) ? 1 : 0);
  }

  /** Compares it with the same node under the same messages, awake. */
  static Map<String, Double> measure(Shape shape, int count, double loss, long seed) {
    SleeperTrial asleep = new SleeperTrial(shape, count, loss, seed).run(true, seed);
    SleeperTrial awake = new SleeperTrial(shape, count, loss, seed).run(false, seed);
    Map<String, Double> figures = new LinkedHashMap<>();
    figures.put("LEFT", (double) asleep.departures);
    figures.put("Messages missed, of " + MINUTES, (double) Math.abs(MINUTES - asleep.received));
    figures.put("Sends failed", (double) asleep.failed);
    figures.put("Datagrams, % of awake", 100.0 * asleep.datagrams / awake.datagrams);
    return figures;
  }

  private SleeperTrial run(boolean sleeps, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    for (int minute = 0; minute < MINUTES; minute++) {
      Earshot sender = nodes.get(random.nextInt(nodes.size() - 1));
      sim.scheduler()
          .after(Duration.ofMillis(random.nextLong(MINUTE.toMillis())), () -> send(sender));
      if (sleeps) {
        Instant wakesAt = sim.now().plus(SLEEP);
        var unused =
            sleeper
                .sleep(SLEEP)
                .thenRun(
                    () -> sim.outage(sleeper.id().value(), Duration.between(sim.now(), wakesAt)));
      }
      sim.run(MINUTE);
    }
    sim.run(MINUTE.dividedBy(12));
    return this;
  }

  private void send(Earshot sender) {
    CompletableFuture<Void> receipt = sender.messages().send(sleeper.id(), "t", new byte[40]);
    var unused = receipt.whenComplete((done, failure) -> failed += failure == null ? 0 : 1);
  }
}
