package dev.earshot.lookup.valley;

import dev.earshot.lookup.LinkCost;
import dev.earshot.lookup.Walk;
import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Link;
import dev.earshot.spi.Origin;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * VALLEY-WALK's ring and its step. A node or a key stands at the upper 32 bits of the hash of its
 * name, and a node's distance from a key is measured from the key upwards, round the ring.
 */
final class ValleyRing {
  private final Context context;

  ValleyRing(Context context) {
    this.context = context;
  }

  static int positionOf(Origin node) {
    return (int) (Hashes.of(node.id().value()) >>> 32);
  }

  static int positionOf(Link link) {
    Origin peer = link.peer();
    return peer == null ? (int) link.run() : positionOf(peer);
  }

  static long distance(long key, int position) {
    return Integer.toUnsignedLong(position - (int) (key >>> 32));
  }

  /** Returns the least distance of these positions from the key. */
  static long nearest(long key, List<Integer> positions) {
    return positions.stream().mapToLong(p -> distance(key, p)).min().orElse(Long.MAX_VALUE);
  }

  /**
   * Returns the unvisited neighbour that is nearest the key, or else any at random.
   *
   * @param twoHop the positions of nodes two hops away that count as neighbours, by the first hop
   * @param holdsNothing tells the neighbours that come last among those on good links
   */
  @Nullable Link next(Walk walk, Map<Link, List<Integer>> twoHop, Predicate<Link> holdsNothing) {
    List<Link> links = context.links();
    if (links.isEmpty()) {
      return null;
    }
    long key = walk.key();
    ToLongFunction<Link> distance =
        link ->
            Math.min(
                distance(key, positionOf(link)),
                nearest(key, twoHop.getOrDefault(link, List.of())));
    return links.stream()
        .filter(link -> !walk.hasVisited(link))
        .min(
            Comparator.comparing((Link link) -> !LinkCost.isGood(link))
                .thenComparing(holdsNothing::test)
                .thenComparingLong(distance))
        .orElseGet(() -> links.get(context.random().nextInt(links.size())));
  }
}
