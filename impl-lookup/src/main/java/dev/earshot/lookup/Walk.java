package dev.earshot.lookup;

import dev.earshot.Query;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Link;
import java.util.List;

/**
 * A query on its way to a holder.
 *
 * @param id tells the asker's walks apart
 * @param steps the links that it has crossed
 * @param trail the nodes that it has visited, each once, from the asker on; see {@link #markOf}
 * @param query all of whose keys an offer must have
 */
record Walk(long id, int steps, List<Integer> trail, Query query) {
  static final int MAX_STEPS = 255;

  /** Returns what stands for the node with that run in a trail. */
  static int markOf(long run) {
    return (int) run;
  }

  /** Returns the hash of the key that it heads for, which is the query's first. */
  long key() {
    return Hashes.of(query.keys().iterator().next());
  }

  boolean hasVisited(Link link) {
    return trail.contains(markOf(link.run()));
  }

  /** Tells whether it has gone on too long, or mostly goes over old ground. */
  boolean isSpent() {
    return steps >= Math.min(MAX_STEPS, 4 * trail.size());
  }
}
