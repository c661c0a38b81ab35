package dev.earshot.sim;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A fixed network: ids, and the chance of delivery on each link. */
public final class Topology {
  private record Way(String from, String to) {
    Way back() {
      return new Way(to, from);
    }
  }

  private final Set<String> nodes = new LinkedHashSet<>();
  private final Map<Way, Double> stated = new LinkedHashMap<>();

  Topology() {}

  /**
   * Reads a NetJSON NetworkGraph, gzipped or not.
   *
   * <p>With the metric ETX, a link delivers 1/sqrt(cost), and a cost of 4096 or more means that it
   * is unusable. With the metric TQ, it delivers its cost as a share of 1 or of 255. With any other
   * metric, links lose nothing. A link that is listed one way holds both ways.
   *
   * @throws IOException with the file, the line and the cause, if it cannot be read
   */
  public static Topology readNetJson(Path file) throws IOException {
    return NetJson.read(file);
  }

  /** Returns the ids, in the order of the file. */
  public List<String> nodes() {
    return List.copyOf(nodes);
  }

  /** Returns the chance that a datagram gets from one id to the other: 0 without a link. */
  public double delivery(String from, String to) {
    Way way = new Way(from, to);
    return stated.getOrDefault(way, stated.getOrDefault(way.back(), 0.0));
  }

  /** Sets its links in the simulation. Starting the nodes is left to the caller. */
  public void applyTo(Simulation simulation) {
    for (Way way : stated.keySet()) {
      String a = way.from();
      String b = way.to();
      simulation.link(a, b, delivery(a, b), delivery(b, a));
    }
  }

  void addNode(String id) {
    nodes.add(id);
  }

  /** Adds one direction. Of several links between two nodes, the best counts. */
  void addLink(String from, String to, double delivery) {
    Collections.addAll(nodes, from, to);
    if (!from.equals(to)) {
      stated.merge(new Way(from, to), delivery, Math::max);
    }
  }
}
