package dev.earshot.neighbors;

import dev.earshot.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of node time, from its start up to but not including its end.
 *
 * @param peer who is a neighbour in it, or null for a blind spell, in which the node cannot tell
 *     who all its neighbours are
 */
record Spell(@Nullable NodeId peer, long start, long end) {
  static final long FOREVER = Long.MAX_VALUE;

  static Spell blind(long start, long end) {
    return new Spell(null, start, end);
  }

  /** Returns the part between two times, which may be empty. */
  Spell within(long from, long to) {
    return new Spell(peer, Math.max(start, from), Math.min(end, to));
  }

  boolean isEmpty() {
    return end <= start;
  }
}
