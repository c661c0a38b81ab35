package dev.earshot;

import dev.earshot.spi.Hashes;
import dev.earshot.spi.Limits;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Says which nodes should publish a key, so that walks with {@code valley-walk.mode=kd} find it
 * soon. It needs the nodes' ids alone, so keys can be handed out before a mesh is set up.
 *
 * <p>Ids and keys are hashed onto one ring, and a key belongs on the nodes that follow it. The
 * answer is the same on every machine and in every release. It is immutable.
 */
public final class KeyPlacement {
  private final List<NodeId> ring;

  private KeyPlacement(List<NodeId> ring) {
    this.ring = ring;
  }

  /** Returns the placement among these nodes. Their order and any repeats do not matter. */
  public static KeyPlacement among(Collection<NodeId> nodes) {
    if (nodes.isEmpty()) {
      throw new IllegalArgumentException("There are no nodes to place keys on");
    }
    return new KeyPlacement(
        nodes.stream()
            .distinct()
            .sorted(
                Comparator.comparingLong(KeyPlacement::positionOf)
                    .thenComparing(Comparator.naturalOrder()))
            .toList());
  }

  /**
   * Returns so many nodes for the key, the nearest first, or all if there are fewer. A node that is
   * added or taken away changes at most one of them.
   *
   * @param key of a query with several keys, the first in sorted order
   * @param copies at least 1
   */
  public List<NodeId> holdersOf(String key, int copies) {
    if (copies < 1) {
      throw new IllegalArgumentException("copies must be at least 1, not " + copies);
    }
    int first = firstFrom(Hashes.of(Limits.name("key", key, Limits.KEY_BYTES)) >>> 32);
    return IntStream.range(0, Math.min(copies, ring.size()))
        .mapToObj(i -> ring.get((first + i) % ring.size()))
        .toList();
  }

  private int firstFrom(long position) {
    int low = 0;
    int high = ring.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (positionOf(ring.get(middle)) < position) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private static long positionOf(NodeId node) {
    return node.fingerprint() >>> 32;
  }
}
