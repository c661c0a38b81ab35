package dev.earshot.speed;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A simulated network whose nodes share their settings, and are called by id. */
final class Net {
  final Simulation sim;
  final Map<String, Earshot> nodes = new LinkedHashMap<>();
  private final String[] settings;

  /** Takes settings as {@code key=value}. */
  Net(long seed, String... settings) {
    sim = Simulation.seeded(seed);
    this.settings = settings;
  }

  Earshot start(String id, String... more) {
    return start(builder(id, more));
  }

  Earshot start(Earshot.Builder builder) {
    Earshot node = sim.start(builder);
    nodes.put(node.id().value(), node);
    return node;
  }

  Earshot.Builder builder(String id, String... more) {
    Earshot.Builder builder = Earshot.builder("test").id(id);
    for (String[] group : List.of(settings, more)) {
      for (String setting : group) {
        String[] pair = setting.split("=", 2);
        builder.set(pair[0], pair[1]);
      }
    }
    return builder;
  }

  /** Starts the nodes, each linked to the one before. */
  Net chain(String... ids) {
    for (int i = 0; i < ids.length; i++) {
      start(ids[i]);
      if (i > 0) {
        sim.link(ids[i - 1], ids[i]);
      }
    }
    return this;
  }

  static String[] ids(int count) {
    String[] ids = new String[count];
    for (int i = 0; i < count; i++) {
      ids[i] = "n" + i;
    }
    return ids;
  }

  Earshot node(String id) {
    return nodes.get(id);
  }

  void crash(String id) {
    sim.crash(id);
    nodes.remove(id);
  }

  void close(String id) {
    nodes.remove(id).close();
  }

  void cut(String a, String b) {
    sim.link(a, b, 0, 0);
  }

  Net run(double seconds) {
    sim.run(Duration.ofMillis(Math.round(seconds * 1000)));
    return this;
  }

  /** Returns what one node holds to be another's status, or null. */
  String status(String at, String of) {
    return node(at).statusOf(NodeId.of(of)).orElse(null);
  }

  List<String> peers(String at) {
    return node(at).peers().stream().map(NodeId::value).toList();
  }

  List<String> events(String at) {
    List<String> events = new ArrayList<>();
    node(at).subscribe(event -> events.add(event.toString()));
    return events;
  }

  List<String> events(String at, String of) {
    List<String> events = new ArrayList<>();
    node(at).subscribe(NodeId.of(of), event -> events.add(event.toString()));
    return events;
  }

  long meter(String at, String name) {
    return node(at).diagnostics().counters().get("earshot." + name);
  }

  /** Returns the bytes of status frames that the running nodes send in the next seconds. */
  long statusBytesIn(double seconds) {
    long before = total("status.bytes.sent");
    return run(seconds).total("status.bytes.sent") - before;
  }

  long total(String meter) {
    return nodes.keySet().stream().mapToLong(id -> meter(id, meter)).sum();
  }
}
