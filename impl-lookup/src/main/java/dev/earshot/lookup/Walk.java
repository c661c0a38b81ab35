package dev.earshot.lookup;

import dev.earshot.Query;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.wire.ShortRun;
import java.util.List;

/**
 * A query on its way to a holder.
 *
 * @param id tells the asker's walks apart
 * @param steps the links that it has crossed
 * @param path the nodes that it has visited, each once, from the asker on, as {@link ShortRun}s
 * @param query all of whose keys an offer must have
 * @param nearest how near it has been to a holder, by its placement's measure; 0 if that is not
 *     kept
 */
public record Walk(long id, int steps, List<Integer> path, Query query, int nearest) {
  static final int MAX_STEPS = 255;

  /** Returns the hash of the key that it heads for, which is the query's first. */
  public long key() {
    return Hashes.of(query.keys().iterator().next());
  }

  public Walk withNearest(int distance) {
    return new Walk(id, steps, path, query, distance);
  }

  public boolean hasVisited(Link link) {
    return path.contains(ShortRun.of(link.run()));
  }

  /** Tells whether it has reached the hop limit, or three of four steps were to visited nodes. */
  boolean isExhausted() {
    return steps >= Math.min(MAX_STEPS, 4 * path.size());
  }
}
