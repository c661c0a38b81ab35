package dev.earshot.bench.neighbors;

import dev.earshot.Earshot;
import dev.earshot.Encounter;
import dev.earshot.bench.Mesh;
import dev.earshot.bench.Table;
import dev.earshot.sim.Contact;
import dev.earshot.sim.ContactTrace;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Replays a contact trace over {@code radio}, and holds each node's history against it. */
final class Replay {
  private static final Duration TOLERANCE = Duration.ofSeconds(8);

  private record Way(String node, String peer) {}

  private Replay() {}

  /** Returns a mesh without the services that play no part in sensing links. */
  static Mesh linksOnly(long seed) {
    return new Mesh(seed).without("presence", "lookup", "status", "broadcast", "route");
  }

  static void run(long seed, ContactTrace trace) {
    Mesh mesh = linksOnly(seed).set("radio.history", "365d");
    Simulation sim = mesh.sim;
    Instant zero = sim.now();
    trace.nodes().forEach(mesh::start);
    trace.applyTo(sim);
    sim.run(trace.duration().plusMinutes(1));

    Map<Way, List<Encounter>> seen = new HashMap<>();
    for (Earshot node : mesh.nodes()) {
      for (Encounter encounter : node.encounters(zero, sim.now())) {
        Way way = new Way(node.id().value(), encounter.peer().value());
        seen.computeIfAbsent(way, unused -> new ArrayList<>()).add(encounter);
      }
    }
    print(trace, seen, zero);
  }

  private static void print(ContactTrace trace, Map<Way, List<Encounter>> seen, Instant zero) {
    Map<Way, List<Encounter>> invented = new HashMap<>(seen);
    int found = 0;
    Duration worst = Duration.ZERO;
    for (Contact contact : trace.contacts()) {
      Duration error = Duration.ZERO;
      for (Way way :
          List.of(new Way(contact.a(), contact.b()), new Way(contact.b(), contact.a()))) {
        invented.remove(way);
        Duration best =
            seen.getOrDefault(way, List.of()).stream()
                .map(encounter -> error(encounter, contact, zero))
                .min(Duration::compareTo)
                .orElse(trace.duration());
        error = longer(error, best);
      }
      if (error.compareTo(TOLERANCE) <= 0) {
        found++;
        worst = longer(worst, error);
      }
    }
    new Table(
            "Nodes",
            "Contacts",
            "Found by both, start and end within 8 s",
            "Worst error among those",
            "Encounters recorded, two a contact",
            "Pairs that never met")
        .row(
            trace.nodes().size(),
            trace.contacts().size(),
            String.format(
                Locale.ROOT, "%d (%.2f%%)", found, 100.0 * found / trace.contacts().size()),
            Table.cell("%.1f s", worst.toMillis() / 1e3),
            seen.values().stream().mapToInt(List::size).sum(),
            invented.size());
  }

  private static Duration error(Encounter encounter, Contact contact, Instant zero) {
    return longer(
        Duration.between(zero.plus(contact.start()), encounter.start()).abs(),
        Duration.between(zero.plus(contact.end()), encounter.end()).abs());
  }

  private static Duration longer(Duration a, Duration b) {
    return a.compareTo(b) > 0 ? a : b;
  }
}
