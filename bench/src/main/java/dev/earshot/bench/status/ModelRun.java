package dev.earshot.bench.status;

import static dev.earshot.bench.status.StatusModel.NODES;

import dev.earshot.Earshot;
import dev.earshot.bench.Mesh;
import dev.earshot.bench.StudyProvider;
import dev.earshot.sim.Simulation;
import dev.earshot.spi.StatusProtocol;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * One run of a {@link StatusModel} with real nodes that have no service but status.
 *
 * @param bytes that a node sends in a second, link sensing and IP and UDP headers included
 */
record ModelRun(double consistency, double bytes) {
  static ModelRun of(StatusModel model, double range, String provider) {
    Mesh mesh = new Mesh(model.seed).set("status", provider);
    if (provider.equals("speed-published")) {
      mesh.set("status", "speed").set("speed.mode", "published");
    }
    mesh.without("presence", "lookup", "broadcast", "route", "neighbors");
    Simulation sim = mesh.sim;
    sim.radio(range, 0);
    Optional<StudyProvider<StatusProtocol>> baseline =
        Flooding.PROVIDERS.stream().filter(p -> p.name().equals(provider)).findAny();
    for (int node = 0; node < NODES; node++) {
      sim.move("n" + node, model.walk(node));
      mesh.start("n" + node, builder -> baseline.map(p -> p.addTo(builder)).orElse(builder));
    }
    if (provider.equals("none")) {
      return new ModelRun(0, mesh.traffic(StatusModel.SECONDS));
    }
    List<Earshot> nodes = mesh.nodes();
    for (int node = 0; node < NODES; node++) {
      Earshot self = nodes.get(node);
      self.setStatus("0");
      model.contacts.get(node).forEach(other -> self.subscribe(nodes.get(other).id(), e -> {}));
      for (int i = 0; i < model.changes[node].length; i++) {
        String status = Integer.toString(i + 1);
        Duration at = Duration.ofNanos((long) (model.changes[node][i] * 1e9));
        sim.scheduler().after(at, () -> self.setStatus(status));
      }
    }
    StatusModel.Score score = model.new Score();
    for (int second = 1; second <= StatusModel.SECONDS; second++) {
      sim.run(Duration.ofSeconds(1));
      score.sample(
          second,
          (node, contact, status) ->
              Integer.parseInt(nodes.get(node).statusOf(nodes.get(contact).id()).orElse("-1"))
                  == status);
    }
    return new ModelRun(score.value(), (double) sim.bytesSent() / NODES / StatusModel.SECONDS);
  }
}
