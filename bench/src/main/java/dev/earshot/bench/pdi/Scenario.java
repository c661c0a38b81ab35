package dev.earshot.bench.pdi;

import dev.earshot.Query;
import dev.earshot.bench.Mesh;
import java.util.Map;
import java.util.TreeMap;

/**
 * What a run varies.
 *
 * @param nodes how many move
 * @param range of the radio, in metres
 * @param hops the queries' hop limit, which the paper calls TTL
 * @param settings those of every node. With none, every module runs as it does by default, and
 *     queries include the absent
 */
record Scenario(int nodes, int range, int hops, Map<String, String> settings) {
  /** Returns the paper's usual case, with no way to clear stale entries and no presence. */
  static Scenario of(int nodes) {
    return new Scenario(
        nodes,
        115,
        4,
        Map.of("presence", "none", "pdi.max-age", "365d", "pdi.invalidation-hops", "0"));
  }

  /** Returns the same case with no setting, and the guide's recipe for a network in pieces. */
  static Scenario recipe(int nodes) {
    Scenario usual = of(nodes);
    return new Scenario(nodes, usual.range, usual.hops, Map.of());
  }

  Query query(String key) {
    Query nearby = Query.of(key).withHops(hops);
    return settings.isEmpty() ? nearby.includingAbsent() : nearby;
  }

  /** Returns a mesh whose nodes run only lookup and perhaps presence, if they have settings. */
  Mesh mesh(long seed) {
    Mesh mesh = new Mesh(seed).set(settings);
    if (!settings.isEmpty()) {
      mesh.without("status", "broadcast", "route", "neighbors");
    }
    mesh.sim.radio(range, 0);
    return mesh;
  }

  Scenario range(int metres) {
    return new Scenario(nodes, metres, hops, settings);
  }

  Scenario hops(int limit) {
    return new Scenario(nodes, range, limit, settings);
  }

  Scenario cache(int size) {
    return set("pdi.cache-size", size);
  }

  Scenario timeouts(int seconds) {
    return set("pdi.max-age", seconds + "s");
  }

  Scenario invalidations(int cacheSize) {
    return set("pdi.invalidation-hops", 2).set("pdi.invalidation-cache-size", cacheSize);
  }

  Scenario activeResponses(int seconds) {
    return set("pdi.active-hops", 1).set("pdi.active-interval", seconds + "s");
  }

  Scenario set(String key, Object value) {
    Map<String, String> changed = new TreeMap<>(settings);
    changed.put(key, value.toString());
    return new Scenario(nodes, range, hops, changed);
  }
}
