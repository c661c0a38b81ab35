package dev.earshot.sim.model;

import static java.util.Objects.requireNonNull;

import dev.earshot.sim.radio.RadioNetwork;
import java.time.Duration;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** Links that never change. */
public final class StaticModel extends NetworkModel {
  private final LinkTable topology;

  /** Each pair once and in order, as the lower node times the number of nodes, plus the higher. */
  private final int[] pairs;

  public StaticModel(LinkTable topology) {
    super(topology.nodes(), Duration.ZERO);
    this.topology = topology;
    Map<String, Integer> places = new HashMap<>();
    ids.forEach(id -> places.put(id, places.size()));
    BitSet all = new BitSet();
    for (Edge edge : topology.edges()) {
      int a = requireNonNull(places.get(edge.from()));
      int b = requireNonNull(places.get(edge.to()));
      all.set(Math.min(a, b) * ids.size() + Math.max(a, b));
    }
    pairs = all.stream().toArray();
  }

  @Override
  public int countPairs(double range) {
    return pairs.length;
  }

  @Override
  public String labelOf(String id) {
    return topology.labelOf(id);
  }

  @Override
  public void applyTo(RadioNetwork network, Conditions conditions) {
    double kept = 1 - conditions.loss();
    for (int pair : pairs) {
      Edge edge = edgeOf(pair);
      network.link(edge.from(), edge.to(), kept * delivery(edge), kept * delivery(edge.reversed()));
    }
  }

  @Override
  public LinkTracker trackLinks(Conditions conditions) {
    int[] links =
        IntStream.of(pairs)
            .filter(pair -> delivery(edgeOf(pair)) > 0 && delivery(edgeOf(pair).reversed()) > 0)
            .flatMap(pair -> IntStream.of(pair / ids.size(), pair % ids.size()))
            .toArray();
    return time -> links;
  }

  private Edge edgeOf(int pair) {
    return new Edge(ids.get(pair / ids.size()), ids.get(pair % ids.size()));
  }

  private double delivery(Edge edge) {
    return topology.delivery(edge.from(), edge.to());
  }
}
