package dev.earshot.sim.measure;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The connected components at one moment, over two-way links between running nodes. */
public final class Reachability {
  private static final int DOWN = -1;

  private final int[] links;

  /** For each node, the lowest one that it can reach. */
  private final int[] component;

  public Reachability(int[] links, boolean[] running) {
    this.links = links;
    component = new int[running.length];
    Arrays.setAll(component, node -> running[node] ? node : DOWN);
    for (int i = 0; i < links.length; i += 2) {
      if (running[links[i]] && running[links[i + 1]]) {
        int a = root(links[i]);
        int b = root(links[i + 1]);
        component[Math.max(a, b)] = Math.min(a, b);
      }
    }
    Arrays.setAll(component, node -> running[node] ? root(node) : DOWN);
  }

  private int root(int node) {
    while (component[node] != node) {
      component[node] = component[component[node]];
      node = component[node];
    }
    return node;
  }

  public int[] links() {
    return links;
  }

  public boolean isRunning(int node) {
    return component[node] != DOWN;
  }

  boolean connects(int a, int b) {
    return component[a] == component[b] && isRunning(a);
  }

  public boolean hasSameComponents(Reachability other) {
    return Arrays.equals(component, other.component);
  }

  int[] peersOf(int node) {
    return IntStream.range(0, component.length)
        .filter(n -> n != node && connects(node, n))
        .toArray();
  }
}
