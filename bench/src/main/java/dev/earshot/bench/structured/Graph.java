package dev.earshot.bench.structured;

import dev.earshot.bench.Connectivity;
import dev.earshot.sim.Position;
import dev.earshot.sim.Simulation;
import dev.earshot.sim.Topology;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiPredicate;
import java.util.function.ToDoubleBiFunction;

/**
 * Who hears whom, for laying out a simulation and for judging it. No protocol sees it.
 *
 * @param ids those of one connected part
 * @param delivery the chance that a datagram gets from one to another
 */
record Graph(List<String> ids, ToDoubleBiFunction<String, String> delivery) {
  private static final double RANGE = 250;
  private static final double LEAST_SPACING = 100;
  private static final double NODES_A_SQUARE_KILOMETRE = 50;

  /** Returns the largest part of a mesh as Shin lays it out. */
  static Graph mesh(long seed, int nodes, double loss) {
    SplittableRandom random = new SplittableRandom(seed);
    double side = 1_000 * Math.sqrt(nodes / NODES_A_SQUARE_KILOMETRE);
    Map<String, Position> places = new LinkedHashMap<>();
    while (places.size() < nodes) {
      Position place = Position.of(random.nextDouble(side), random.nextDouble(side));
      if (places.values().stream().allMatch(other -> other.distanceTo(place) >= LEAST_SPACING)) {
        places.put("n" + places.size(), place);
      }
    }
    return new Graph(
            List.copyOf(places.keySet()),
            (a, b) ->
                Objects.requireNonNull(places.get(a))
                            .distanceTo(Objects.requireNonNull(places.get(b)))
                        <= RANGE
                    ? 1 - loss
                    : 0)
        .largestPart();
  }

  static Graph of(Topology topology) {
    return new Graph(topology.nodes(), topology::delivery).largestPart();
  }

  boolean linked(String a, String b) {
    return !a.equals(b) && delivery.applyAsDouble(a, b) > 0;
  }

  /** Sets the links whose two ends pass the test, to their delivery or to nothing. */
  void setLinks(Simulation sim, BiPredicate<String, String> which, boolean up) {
    for (String a : ids) {
      for (String b : ids) {
        if (linked(a, b) && which.test(a, b)) {
          sim.link(
              a, b, up ? delivery.applyAsDouble(a, b) : 0, up ? delivery.applyAsDouble(b, a) : 0);
        }
      }
    }
  }

  /** Returns the hops from the nearest of the sources to each id, nearest first. */
  Map<String, Integer> hopsFrom(Collection<String> sources) {
    return Connectivity.hopsFrom(sources, ids, this::linked);
  }

  private Graph largestPart() {
    Set<String> largest = Connectivity.largestComponent(ids, this::linked);
    return new Graph(ids.stream().filter(largest::contains).toList(), delivery);
  }
}
