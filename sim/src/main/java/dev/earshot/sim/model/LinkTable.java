package dev.earshot.sim.model;

import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The nodes of a fixed topology, their labels, and the chance of delivery on each link. */
public final class LinkTable {

  private final Set<String> nodes = new LinkedHashSet<>();
  private final Map<String, String> labels = new HashMap<>();
  private final Map<Edge, Double> listed = new LinkedHashMap<>();

  public List<String> nodes() {
    return List.copyOf(nodes);
  }

  /** A link that is listed in one direction holds for both. Without a link, this returns 0. */
  public double delivery(String from, String to) {
    Edge edge = new Edge(from, to);
    return listed.getOrDefault(edge, listed.getOrDefault(edge.reversed(), 0.0));
  }

  /** Returns the directions that the file lists. */
  public Set<Edge> edges() {
    return listed.keySet();
  }

  String labelOf(String id) {
    return labels.getOrDefault(id, id);
  }

  public void addNode(String id, String label) {
    nodes.add(id);
    if (!label.isEmpty()) {
      labels.put(id, label);
    }
  }

  /** Adds one direction. Of several links between two nodes, the best counts. */
  public void addLink(String from, String to, double delivery) {
    Collections.addAll(nodes, from, to);
    if (!from.equals(to)) {
      listed.merge(new Edge(from, to), delivery, Math::max);
    }
  }
}
