package dev.earshot.bench;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.BiPredicate;

/** Who can reach whom, by breadth-first search over the true links. No protocol sees this. */
public final class Connectivity {
  private Connectivity() {}

  /** Returns the hops from the nearest of the sources to each node in reach, nearest first. */
  public static <T> Map<T, Integer> hopsFrom(
      Collection<T> sources, Collection<T> among, BiPredicate<T, T> linked) {
    Map<T, Integer> hops = new LinkedHashMap<>();
    sources.forEach(source -> hops.put(source, 0));
    List<T> unreached = new ArrayList<>(among);
    unreached.removeAll(sources);
    for (Queue<T> queue = new ArrayDeque<>(sources); !queue.isEmpty(); ) {
      T from = queue.remove();
      for (Iterator<T> rest = unreached.iterator(); rest.hasNext(); ) {
        T to = rest.next();
        if (linked.test(from, to)) {
          rest.remove();
          hops.put(to, hops.getOrDefault(from, 0) + 1);
          queue.add(to);
        }
      }
    }
    return hops;
  }

  /** Returns the nodes that are connected to the first through the given ones, itself included. */
  public static <T> Set<T> component(T first, Collection<T> among, BiPredicate<T, T> linked) {
    return hopsFrom(List.of(first), among, linked).keySet();
  }

  public static <T> List<Set<T>> components(Collection<T> nodes, BiPredicate<T, T> linked) {
    List<Set<T>> components = new ArrayList<>();
    for (T node : nodes) {
      if (components.stream().noneMatch(component -> component.contains(node))) {
        components.add(component(node, nodes, linked));
      }
    }
    return components;
  }

  public static <T> Set<T> largestComponent(Collection<T> nodes, BiPredicate<T, T> linked) {
    return components(nodes, linked).stream()
        .max(Comparator.comparingInt(Set::size))
        .orElse(Set.of());
  }
}
