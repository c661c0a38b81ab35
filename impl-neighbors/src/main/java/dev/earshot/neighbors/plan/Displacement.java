package dev.earshot.neighbors.plan;

import dev.earshot.neighbors.NodeClock;

/**
 * What a track foretells from one time to a later one, and the axes in which an error of that is
 * measured. The errors of other nodes, headings and speeds can then stand for this one's.
 *
 * @param end where the node is to be
 * @param ahead the unit vector along the way, or away from the crowd's centre if the node is to
 *     stand still
 * @param aside the level unit vector across that, on the side away from the crowd's centre
 * @param metres how far the node is to get
 * @param seconds how long that is to take
 * @param beyond the metres by which the end lies ahead of the crowd's centre
 * @param beside the metres by which it lies aside of that centre
 */
record Displacement(
    Point end,
    Point ahead,
    Point aside,
    double metres,
    double seconds,
    double beyond,
    double beside) {
  /** Metres a second. A node that is to stand still can err too, by walking off. */
  static final double WALKING_SPEED = 1;

  /** A shorter way has no heading to speak of. */
  private static final double MIN_METRES = 0.01;

  static Displacement of(Track track, long from, long to, Point centre) {
    Point end = track.at(to);
    Point way = end.minus(track.at(from));
    Point up = end.times(1 / end.length());
    Point outwards = end.minus(centre);
    Point aside = up.cross(way);
    if (aside.length() < MIN_METRES) {
      aside = up.cross(outwards);
    }
    if (aside.length() < MIN_METRES) {
      aside = up.cross(Math.abs(up.z()) < 0.5 ? new Point(0, 0, 1) : new Point(1, 0, 0));
    }
    aside = aside.times(1 / aside.length());
    Point ahead = aside.cross(up);
    if (outwards.dot(aside) < 0) {
      aside = aside.times(-1);
    }
    double seconds = (double) (to - from) / NodeClock.NANOS_PER_SECOND;
    return new Displacement(
        end, ahead, aside, way.length(), seconds, outwards.dot(ahead), outwards.dot(aside));
  }

  /** Returns the metres that count as an error of 1. */
  double scale() {
    return metres + WALKING_SPEED * seconds;
  }

  /** Returns the place that is off the end by so many metres. */
  Point endOffBy(double forwards, double sideways) {
    return end.plus(ahead, forwards).plus(aside, sideways);
  }
}
