package dev.earshot.bench.status;

import static dev.earshot.bench.status.Crowd.NODES;

import dev.earshot.Earshot;
import dev.earshot.sim.Simulation;
import dev.earshot.spi.Provider;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * One run of a {@link Crowd} with real nodes that have no service but status.
 *
 * @param bytes that a node sends in a second, link sensing and IP and UDP headers included
 */
record Walk(double consistency, double bytes) {
  static Walk of(Crowd crowd, double range, String provider) {
    Simulation sim = Simulation.seeded(crowd.seed);
    sim.radio(range, 0);
    List<Earshot> nodes = new ArrayList<>();
    for (int node = 0; node < NODES; node++) {
      sim.move("n" + node, crowd.walk(node));
      nodes.add(sim.start(builder(provider).id("n" + node)));
    }
    if (provider.equals("none")) {
      sim.run(Duration.ofSeconds(Crowd.SECONDS));
      return new Walk(0, perNodeAndSecond(sim));
    }
    for (int node = 0; node < NODES; node++) {
      Earshot self = nodes.get(node);
      self.setStatus("0");
      crowd.contacts.get(node).forEach(other -> self.subscribe(nodes.get(other).id(), e -> {}));
      for (int i = 0; i < crowd.changes[node].length; i++) {
        String status = Integer.toString(i + 1);
        Duration at = Duration.ofNanos((long) (crowd.changes[node][i] * 1e9));
        sim.scheduler().after(at, () -> self.setStatus(status));
      }
    }
    Crowd.Score score = crowd.new Score();
    for (int second = 1; second <= Crowd.SECONDS; second++) {
      sim.run(Duration.ofSeconds(1));
      score.sample(
          second,
          (node, contact, status) ->
              Integer.parseInt(nodes.get(node).statusOf(nodes.get(contact).id()).orElse("-1"))
                  == status);
    }
    return new Walk(score.value(), perNodeAndSecond(sim));
  }

  private static double perNodeAndSecond(Simulation sim) {
    return (double) sim.bytesSent() / NODES / Crowd.SECONDS;
  }

  private static Earshot.Builder builder(String provider) {
    Earshot.Builder builder = Earshot.builder("study").set("status", provider);
    for (String kind : List.of("presence", "lookup", "broadcast", "route", "neighbors")) {
      builder.set(kind, "none");
    }
    for (Flooding baseline : List.of(Flooding.ONCE, Flooding.PERIODIC, Flooding.ADAPTIVE)) {
      if (baseline.name().equals(provider)) {
        builder.with(Provider.class, baseline);
      }
    }
    return builder;
  }
}
