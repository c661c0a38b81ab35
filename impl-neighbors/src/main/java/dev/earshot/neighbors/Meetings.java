package dev.earshot.neighbors;

import dev.earshot.NodeId;
import java.util.ArrayList;
import java.util.List;

/** Works out when two tracks are within a radius of each other, exactly, without sampling. */
final class Meetings {
  /** How long a peer whose track has run out may well be where it ended. */
  static final long LINGER = 300 * NodeClock.SECOND;

  private Meetings() {}

  /**
   * Returns the spells with a peer from a time on, as far as the own track goes. Where the peer's
   * track says nothing, but its nearer end is within the radius, the spell is blind: the peer has
   * not said that it is there, nor that it is not.
   */
  static List<Spell> between(Track own, NodeId peer, Track theirs, double radius, long from) {
    List<Spell> spells = new ArrayList<>();
    if (theirs.size() == 0) {
      return spells;
    }
    long last = Math.min(own.end(), theirs.end() + LINGER);
    for (long time = Math.max(from, own.start()); time < last; ) {
      long next = Math.min(last, Math.min(own.nextBend(time), theirs.nextBend(time)));
      Point before = theirs.at(time).minus(own.at(time));
      Point after = theirs.at(next).minus(own.at(next));
      Spell near = inside(new Spell(peer, time, next), before, after, radius);
      if (!near.isEmpty()) {
        Spell unsure = Spell.blind(near.start(), near.end());
        Spell.append(spells, unsure.within(time, theirs.start()));
        Spell.append(spells, near.within(theirs.start(), theirs.end()));
        Spell.append(spells, unsure.within(theirs.end(), next));
      }
      time = next;
    }
    return spells;
  }

  /** Returns the part of a leg in which an offset that changes steadily is within the radius. */
  private static Spell inside(Spell leg, Point before, Point after, double radius) {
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

  private static long timeAt(Spell leg, double share) {
    return share >= 1
        ? leg.end()
        : leg.start() + Math.round(Math.max(0, share) * (leg.end() - leg.start()));
  }
}
