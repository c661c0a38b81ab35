package dev.earshot.neighbors.plan;

import dev.earshot.NodeId;
import dev.earshot.neighbors.NeighborInterval;
import dev.earshot.neighbors.NodeClock;
import java.util.ArrayList;
import java.util.List;

/** Works out when two tracks are within a radius of each other, exactly, without sampling. */
public final class Meetings {
  /** For this long after its track ends, a peer may still be at its last position. */
  public static final long LINGER_NANOS = 300 * NodeClock.NANOS_PER_SECOND;

  private Meetings() {}

  /**
   * Returns the intervals with a peer from a time on, as far as the own track goes. Where the
   * peer's track says nothing, but its nearer end is within the radius, the interval is unknown:
   * the peer has not said that it is there, nor that it is not.
   */
  public static List<NeighborInterval> between(
      Track own, NodeId peer, Track theirs, double radius, long from) {
    List<NeighborInterval> intervals = new ArrayList<>();
    if (theirs.size() == 0) {
      return intervals;
    }
    long last = Math.min(own.end(), theirs.end() + LINGER_NANOS);
    for (long time = Math.max(from, own.start()); time < last; ) {
      long next = Math.min(last, Math.min(own.nextBend(time), theirs.nextBend(time)));
      Point before = theirs.at(time).minus(own.at(time));
      Point after = theirs.at(next).minus(own.at(next));
      NeighborInterval near = inside(new NeighborInterval(peer, time, next), before, after, radius);
      if (!near.isEmpty()) {
        NeighborInterval unsure = NeighborInterval.unknown(near.start(), near.end());
        NeighborInterval.append(intervals, unsure.within(time, theirs.start()));
        NeighborInterval.append(intervals, near.within(theirs.start(), theirs.end()));
        NeighborInterval.append(intervals, unsure.within(theirs.end(), next));
      }
      time = next;
    }
    return intervals;
  }

  /** Returns the part of a leg in which an offset that changes steadily is within the radius. */
  private static NeighborInterval inside(
      NeighborInterval leg, Point before, Point after, double radius) {
    if (before.length() <= radius && after.length() <= radius) {
      return leg;
    }
    Point change = after.minus(before);
    double squared = change.dot(change);
    double nearest = squared == 0 ? 0 : -before.dot(change) / squared;
    Point miss = before.plus(change, nearest);
    double room = radius * radius - miss.dot(miss);
    if (room <= 0) {
      return leg.within(leg.end(), leg.end());
    }
    double half = Math.sqrt(room / squared);
    return leg.within(
        before.length() <= radius ? leg.start() : timeAt(leg, nearest - half),
        after.length() <= radius ? leg.end() : timeAt(leg, nearest + half));
  }

  private static long timeAt(NeighborInterval leg, double share) {
    return share >= 1
        ? leg.end()
        : leg.start() + Math.round(Math.max(0, share) * (leg.end() - leg.start()));
  }
}
