package dev.earshot.bench.routing;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.bench.Connectivity;
import dev.earshot.bench.Field;
import dev.earshot.bench.Mesh;
import dev.earshot.sim.Movement;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * The experiment of Tran's section 3.3 on the standard field: 25 flows to present peers, each of
 * four 512-byte messages a second, beside flows that try an absent peer once a second.
 */
final class GateTrial {
  /** A moving field is on a shared medium of 11 Mbit/s; a still one loses 5%. */
  record Setup(boolean moving, String presence, int presentFlows, int absentFlows) {}

  record Result(double delivery, long bytes) {}

  private static final int SECONDS = 30;

  private final Setup setup;
  private final Mesh mesh;
  private final Simulation sim;
  private final RandomGenerator random;
  private final Field field;
  private int sent;
  private int delivered;

  GateTrial(Setup setup, long seed) {
    this.setup = setup;
    mesh = new Mesh(seed).without("status").set("presence", setup.presence());
    sim = mesh.sim;
    random = mesh.random;
    field = Field.standard(sim, random, 200, setup.moving() ? 0 : 0.05);
    if (setup.moving()) {
      sim.sharedMedium(11_000_000);
    }
    for (String id : field.ids()) {
      if (setup.moving()) {
        sim.move(
            id, Movement.randomWaypoint(random.nextLong(), field.side(), 1, 10, ofSeconds(20)));
      }
      mesh.start(id).messages().onMessage("t", message -> delivered++);
      sim.run(ofMillis(10));
    }
  }

  Result run() {
    sim.run(ofSeconds(20));
    long bytes = sim.bytesSent();
    List<String> ids = List.copyOf(Connectivity.component("n0", field.ids(), field::inRange));
    for (int i = 0; i < setup.presentFlows(); i++) {
      int from = random.nextInt(ids.size());
      int to = (from + 1 + random.nextInt(ids.size() - 1)) % ids.size();
      sent += flow(ids.get(from), ids.get(to), 4);
    }
    for (int i = 0; i < setup.absentFlows(); i++) {
      flow(ids.get(random.nextInt(ids.size())), "absent" + i, 1);
    }
    sim.run(ofSeconds(SECONDS + 20));
    return new Result((double) delivered / sent, sim.bytesSent() - bytes);
  }

  private int flow(String from, String to, int perSecond) {
    Earshot node = mesh.node(from);
    Duration offset = ofMillis(random.nextInt(1_000));
    for (int i = 0; i < SECONDS * perSecond; i++) {
      sim.scheduler()
          .after(
              offset.plusMillis(1_000L * i / perSecond),
              () -> {
                var unused = node.messages().send(NodeId.of(to), "t", new byte[512]);
              });
    }
    return SECONDS * perSecond;
  }
}
