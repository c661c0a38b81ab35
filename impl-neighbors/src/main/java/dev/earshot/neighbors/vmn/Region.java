package dev.earshot.neighbors.vmn;

import dev.earshot.neighbors.plan.Point;
import java.util.Arrays;

/** A rectangle around a centre in degrees: so many metres from west to east and south to north. */
record Region(double latitude, double longitude, double width, double height) {
  /** Past this many metres, the ground falls too far below a flat rectangle. */
  private static final double MAX_SIDE_METRES = 20_000;

  static final String FORM =
      "the centre's latitude and longitude, then width and height of 1 to 20000 metres, as in"
          + " 46.52,6.58,400,300";

  /** Reads four numbers with commas between them. */
  static Region parse(String text) {
    double[] n;
    try {
      n = Arrays.stream(text.split(",", -1)).mapToDouble(Double::parseDouble).toArray();
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException("expected " + FORM, e);
    }
    if (n.length == 4 && Math.abs(n[0]) <= 90 && Math.abs(n[1]) <= 180) {
      if (Math.min(n[2], n[3]) >= 1 && Math.max(n[2], n[3]) <= MAX_SIDE_METRES) {
        return new Region(n[0], n[1], n[2], n[3]);
      }
    }
    throw new IllegalArgumentException("expected " + FORM);
  }

  /** Tells whether a place on the ground is inside, or at most so many metres past a side. */
  boolean contains(Point place, double margin) {
    Point offset = place.minus(centre());
    // The last test leaves out the far side of the Earth.
    return Math.abs(offset.dot(east())) <= width / 2 + margin
        && Math.abs(offset.dot(north())) <= height / 2 + margin
        && offset.length() <= width + height + 2 * margin;
  }

  Point centre() {
    return Point.up(latitude, longitude).ground();
  }

  /** Returns the unit vector to the east. At a pole, the longitude says which way that is. */
  Point east() {
    return Point.up(0, longitude + 90);
  }

  Point north() {
    return Point.up(latitude + 90, longitude);
  }
}
