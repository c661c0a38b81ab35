package dev.earshot.cli.gateway;

import dev.earshot.Earshot;
import dev.earshot.Encounter;
import dev.earshot.Neighbors;
import dev.earshot.cli.common.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.TreeSet;

/** The methods for direct neighbours, now and at other times. */
final class NeighborMethods {
  private NeighborMethods() {}

  static void addTo(Methods methods, Earshot node) {
    methods.add("neighbors", "at?", params -> toJson(node.neighborsAt(time(params, "at"))));
    methods.add(
        "encounters",
        "from to?",
        params -> {
          List<Encounter> all = node.encounters(time(params, "from"), time(params, "to"));
          return new Json().put("encounters", all.stream().map(NeighborMethods::toJson).toList());
        });
  }

  /** A time is given in seconds from now, so it is negative in the past. */
  private static Instant time(Params params, String name) {
    return Instant.now().plus(params.seconds(name).orElse(Duration.ZERO));
  }

  private static Json toJson(Neighbors neighbors) {
    Json chances = new Json();
    neighbors.nodes().forEach(peer -> chances.put(peer.value(), neighbors.chanceOf(peer)));
    return new Json()
        .put("peers", new TreeSet<>(neighbors.nodes()))
        .put("basis", neighbors.basis())
        .put("chances", chances);
  }

  private static Json toJson(Encounter encounter) {
    return new Json()
        .put("peer", encounter.peer())
        .put("start", encounter.start())
        .put("end", encounter.end())
        .put("ongoing", encounter.isOngoing())
        .put("basis", encounter.basis());
  }
}
