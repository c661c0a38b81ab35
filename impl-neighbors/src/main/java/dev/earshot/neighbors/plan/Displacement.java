package dev.earshot.neighbors.plan;

import dev.earshot.neighbors.NodeClock;

/**
 * What a track foretells from one time to a later one, and the axes in which an error of that is
 * measured. The errors of other nodes, headings and speeds can then stand for this one's.
 *
 * @param end where the node is to be
 * @param ahead the unit vector along the way, or any level one if the node is to stand still
 * @param aside the level unit vector across that
 * @param metres how far the node is to get
 * @param seconds how long that is to take
 */
record Displacement(Point end, Point ahead, Point aside, double metres, double seconds) {
  /** Metres a second. A node that is to stand still can err too, by walking off. */
  static final double WALKING_SPEED = 1;

  /** A shorter way has no heading to speak of. */
  private static final double MIN_METRES = 0.01;

  static Displacement of(Track track, long from, long to) {
    Point end = track.at(to);
    Point way = end.minus(track.at(from));
    Point up = end.times(1 / end.length());
    Point aside = up.cross(way);
    if (aside.length() < MIN_METRES) {
      aside = up.cross(Math.abs(up.z()) < 0.5 ? new Point(0, 0, 1) : new Point(1, 0, 0));
    }
    aside = aside.times(1 / aside.length());
    double seconds = (double) (to - from) / NodeClock.NANOS_PER_SECOND;
    return new Displacement(end, aside.cross(up), aside, way.length(), seconds);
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
