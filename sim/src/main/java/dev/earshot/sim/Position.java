package dev.earshot.sim;

import dev.earshot.sim.mobility.Point;
import org.jspecify.annotations.Nullable;

/** A point on a flat field, in metres. */
public final class Position {
  final Point point;

  Position(Point point) {
    this.point = point;
  }

  /** Returns the point with these finite coordinates. */
  public static Position of(double x, double y) {
    if (!Double.isFinite(x) || !Double.isFinite(y)) {
      throw new IllegalArgumentException("A position must be finite, not " + x + ", " + y);
    }
    return new Position(new Point(x, y));
  }

  /** Returns the metres to the east. */
  public double x() {
    return point.x();
  }

  /** Returns the metres to the north. */
  public double y() {
    return point.y();
  }

  /** Returns the metres to the other point. */
  public double distanceTo(Position other) {
    return point.distanceTo(other.point);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Position that && point.equals(that.point);
  }

  @Override
  public int hashCode() {
    return 31 * Double.hashCode(x()) + Double.hashCode(y());
  }

  @Override
  public String toString() {
    return "(" + x() + ", " + y() + ")";
  }
}
