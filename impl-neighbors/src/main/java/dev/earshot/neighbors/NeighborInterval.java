package dev.earshot.neighbors;

import dev.earshot.NodeId;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of node time, from its start up to but not including its end.
 *
 * @param peer who is a neighbour in it, or null for an unknown interval, in which the node cannot
 *     tell who all its neighbours are
 */
public record NeighborInterval(@Nullable NodeId peer, long start, long end) {
  public static final long FOREVER = Long.MAX_VALUE;

  public static NeighborInterval unknown(long start, long end) {
    return new NeighborInterval(null, start, end);
  }

  /**
   * Adds an interval that is not empty to a list, or lengthens the last one if it continues that.
   */
  public static void append(List<NeighborInterval> intervals, NeighborInterval next) {
    if (next.isEmpty()) {
      return;
    }
    int last = intervals.size() - 1;
    if (last >= 0
        && intervals.get(last).end == next.start
        && Objects.equals(intervals.get(last).peer, next.peer)) {
      intervals.set(last, new NeighborInterval(next.peer, intervals.get(last).start, next.end));
    } else {
      intervals.add(next);
    }
  }

  /** Returns the part between two times, which may be empty. */
  public NeighborInterval within(long from, long to) {
    return new NeighborInterval(peer, Math.max(start, from), Math.min(end, to));
  }

  public boolean isEmpty() {
    return end <= start;
  }
}
