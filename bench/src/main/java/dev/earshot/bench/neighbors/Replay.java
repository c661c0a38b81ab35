package dev.earshot.bench.neighbors;

import dev.earshot.Earshot;
import dev.earshot.Encounter;
import dev.earshot.NodeId;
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
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;

/** Replays a contact trace over {@code radio}, and holds history and forecasts against it. */
final class Replay {
  private static final Duration TOLERANCE = Duration.ofSeconds(8);

  /** The time between two rounds of forecasts, which keeps no step with a trace's own slots. */
  static final Duration SAMPLE = Duration.ofMillis(293_300);

  private record Way(String node, String peer) {}

  private Replay() {}

  /** Returns a mesh without the services that play no part in sensing links. */
  static Mesh linksOnly(long seed) {
    return new Mesh(seed).without("presence", "lookup", "status", "broadcast", "route");
  }

  static void run(long seed, ContactTrace trace, boolean everyBin) {
    Mesh mesh = linksOnly(seed).set("radio.history", "365d");
    Simulation sim = mesh.sim;
    Instant zero = sim.now();
    trace.nodes().forEach(mesh::start);
    trace.applyTo(sim);
    Map<NodeId, List<Contact>> contacts = byNode(trace);
    BiFunction<Earshot, Instant, Set<NodeId>> truth =
        (node, time) ->
            peersAt(
                node.id(),
                contacts.getOrDefault(node.id(), List.of()),
                Duration.between(zero, time));
    List<RadioForecasts> scores = RadioForecasts.forEachTimeAhead();
    sim.scheduler().every(SAMPLE, () -> scores.forEach(score -> score.ask(mesh, truth)));
    sim.run(trace.duration().plusMinutes(1));

    Map<Way, List<Encounter>> seen = new HashMap<>();
    for (Earshot node : mesh.nodes()) {
      for (Encounter encounter : node.encounters(zero, sim.now())) {
        Way way = new Way(node.id().value(), encounter.peer().value());
        seen.computeIfAbsent(way, unused -> new ArrayList<>()).add(encounter);
      }
    }
    print(trace, seen, zero);
    Table table = RadioForecasts.table();
    scores.forEach(score -> score.print(table, "The contacts", everyBin));
  }

  static Map<NodeId, List<Contact>> byNode(ContactTrace trace) {
    Map<NodeId, List<Contact>> contacts = new HashMap<>();
    for (Contact contact : trace.contacts()) {
      for (String id : List.of(contact.a(), contact.b())) {
        contacts.computeIfAbsent(NodeId.of(id), unused -> new ArrayList<>()).add(contact);
      }
    }
    return contacts;
  }

  static NodeId other(NodeId node, Contact contact) {
    return NodeId.of(contact.a().equals(node.value()) ? contact.b() : contact.a());
  }

  static Set<NodeId> peersAt(NodeId node, List<Contact> contacts, Duration time) {
    return contacts.stream()
        .filter(met -> met.start().compareTo(time) <= 0 && time.compareTo(met.end()) < 0)
        .map(met -> other(node, met))
        .collect(Collectors.toSet());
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
