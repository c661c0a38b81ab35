package dev.earshot.bench.search;

import dev.earshot.Earshot;
import dev.earshot.bench.Field;
import dev.earshot.sim.Simulation;
import dev.earshot.sim.Topology;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;

/**
 * A connected network that has settled.
 *
 * @param sim runs it
 * @param nodes the largest connected part of what was laid out
 * @param random for the study's own choices
 */
record Network(Simulation sim, List<Earshot> nodes, SplittableRandom random) {
  static Network lan(String provider, long seed, int nodes, double loss) {
    Simulation sim = Simulation.seeded(seed);
    List<String> ids = IntStream.range(0, nodes).mapToObj(i -> "n" + i).toList();
    sim.radio(1, loss);
    ids.forEach(id -> sim.place(id, 0, 0));
    return start(provider, sim, seed, ids, (a, b) -> true);
  }

  static Network field(String provider, long seed, double loss) {
    Simulation sim = Simulation.seeded(seed);
    Field field = Field.standard(sim, new SplittableRandom(seed), 200, loss);
    return start(provider, sim, seed, field.ids(), field::inRange);
  }

  static Network of(String provider, long seed, Topology topology) {
    Simulation sim = Simulation.seeded(seed);
    topology.applyTo(sim);
    return start(provider, sim, seed, topology.nodes(), (a, b) -> topology.delivery(a, b) > 0);
  }

  Earshot anyNode() {
    return nodes.get(random.nextInt(nodes.size()));
  }

  private static Network start(
      String provider,
      Simulation sim,
      long seed,
      List<String> ids,
      BiPredicate<String, String> linked) {
    Set<String> largest =
        ids.stream()
            .map(id -> Field.component(id, ids, linked))
            .max(Comparator.comparingInt(Set::size))
            .orElseThrow();
    List<Earshot> nodes =
        largest.stream()
            .map(id -> sim.start(Earshot.builder("study").id(id).set("lookup", provider)))
            .toList();
    sim.run(Duration.ofSeconds(30));
    return new Network(sim, nodes, new SplittableRandom(~seed));
  }
}
