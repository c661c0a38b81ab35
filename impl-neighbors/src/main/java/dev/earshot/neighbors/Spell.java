package dev.earshot.neighbors;

import dev.earshot.NodeId;
import java.util.List;
import java.util.Objects;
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

  /** Adds a spell that is not empty to a list, or lengthens the last one if it continues that. */
  static void append(List<Spell> spells, Spell next) {
    if (next.isEmpty()) {
      return;
    }
    int last = spells.size() - 1;
    if (last >= 0
        && spells.get(last).end == next.start
        && Objects.equals(spells.get(last).peer, next.peer)) {
      spells.set(last, new Spell(next.peer, spells.get(last).start, next.end));
    } else {
      spells.add(next);
    }
  }

  /** Returns the part between two times, which may be empty. */
  Spell within(long from, long to) {
    return new Spell(peer, Math.max(start, from), Math.min(end, to));
  }

  boolean isEmpty() {
    return end <= start;
  }
}
