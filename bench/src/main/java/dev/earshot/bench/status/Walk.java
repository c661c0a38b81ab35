package dev.earshot.bench.status;

import static dev.earshot.bench.status.Crowd.NODES;

import dev.earshot.Earshot;
import dev.earshot.bench.Mesh;
import dev.earshot.bench.StudyProvider;
import dev.earshot.sim.Simulation;
import dev.earshot.spi.StatusProtocol;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * One run of a {@link Crowd} with real nodes that have no service but status.
 *
 * @param bytes that a node sends in a second, link sensing and IP and UDP headers included
 */
record Walk(double consistency, double bytes) {
  static Walk of(Crowd crowd, double range, String provider) {
    Mesh mesh = new Mesh(crowd.seed).set("status", provider);
    mesh.without("presence", "lookup", "broadcast", "route", "neighbors");
    Simulation sim = mesh.sim;
    sim.radio(range, 0);
    Optional<StudyProvider<StatusProtocol>> baseline =
        Flooding.PROVIDERS.stream().filter(p -> p.name().equals(provider)).findAny();
    for (int node = 0; node < NODES; node++) {
      sim.move("n" + node, crowd.walk(node));
      mesh.start("n" + node, builder -> baseline.map(p -> p.addTo(builder)).orElse(builder));
    }
    if (provider.equals("none")) {
      return new Walk(0, mesh.traffic(Crowd.SECONDS));
    }
    List<Earshot> nodes = mesh.nodes();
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
    return new Walk(score.value(), (double) sim.bytesSent() / NODES / Crowd.SECONDS);
  }
}
