package dev.earshot.lookup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.Query;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** A simulated grid of five by five nodes, n0 to n24, each linked to the four beside it. */
final class Grid {
  static final int SIDE = 5;

  final Simulation sim = Simulation.seeded(3);
  final Map<String, Earshot> nodes = new LinkedHashMap<>();
  private final String[] settings;

  /** Starts it with settings of the form key=value, and lets it settle. */
  Grid(double delivery, String... settings) {
    this.settings = settings;
    for (int i = 0; i < SIDE * SIDE; i++) {
      if (i % SIDE > 0) {
        sim.link("n" + i, "n" + (i - 1), delivery, delivery);
      }
      if (i >= SIDE) {
        sim.link("n" + i, "n" + (i - SIDE), delivery, delivery);
      }
      start("n" + i);
    }
    run(15);
  }

  Earshot.Builder builder(String id) {
    Earshot.Builder builder = Earshot.builder("test").id(id);
    for (String setting : settings) {
      int equals = setting.indexOf('=');
      builder.set(setting.substring(0, equals), setting.substring(equals + 1));
    }
    return builder;
  }

  Earshot start(String id) {
    Earshot node = sim.start(builder(id));
    nodes.put(id, node);
    return node;
  }

  Earshot node(String id) {
    return Objects.requireNonNull(nodes.get(id));
  }

  void crash(String id) {
    sim.crash(id);
    nodes.remove(id);
  }

  void run(int seconds) {
    sim.run(Duration.ofSeconds(seconds));
  }

  List<String> values(String asker, Query query) {
    return sim.await(node(asker).lookup(query), Duration.ofMinutes(1)).stream()
        .map(Match::value)
        .toList();
  }

  List<String> values(String asker, String key) {
    return values(asker, Query.of(key));
  }

  long meter(String id, String name) {
    return node(id).diagnostics().counters().getOrDefault("earshot." + name, 0L);
  }

  long total(String name) {
    return nodes.keySet().stream().mapToLong(id -> meter(id, name)).sum();
  }

  String root() {
    return nodes.keySet().stream()
        .filter(id -> meter(id, "lookup.tree.number") == 0)
        .findFirst()
        .orElseThrow();
  }

  /** Asserts that every node finds exactly these values, and that none needs a search for it. */
  void assertWalksFind(String key, Collection<String> values) {
    long searches = total("lookup.searches");
    nodes
        .keySet()
        .forEach(id -> assertThat(values(id, key)).containsExactlyInAnyOrderElementsOf(values));
    assertThat(total("lookup.searches")).isEqualTo(searches);
  }
}
