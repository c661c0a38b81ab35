package dev.earshot.sim;

import org.jspecify.annotations.Nullable;

/** A point on a flat field, in metres. */
public final class Position {
  private final double x;
  private final double y;

  private Position(double x, double y) {
    this.x = x;
    this.y = y;
  }

  /** Returns the point with these finite coordinates. */
  public static Position of(double x, double y) {
    if (!Double.isFinite(x) || !Double.isFinite(y)) {
      throw new IllegalArgumentException("A position must be finite, not " + x + ", " + y);
    }
    return new Position(x, y);
  }

  /** Returns the metres to the east. */
  public double x() {
    return x;
  }

  /** Returns the metres to the north. */
  public double y() {
    return y;
  }

  /** Returns the metres to the other point. */
  public double distanceTo(Position other) {
    double dx = x - other.x;
    double dy = y - other.y;
    return Math.sqrt(dx * dx + dy * dy);
  }

  /** Returns the point at that share of the way to the other. */
  Position towards(Position other, double share) {
    return new Position(x + share * (other.x - x), y + share * (other.y - y));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Position that
        && Double.compare(x, that.x) == 0
        && Double.compare(y, that.y) == 0;
  }

  @Override
  public int hashCode() {
    return 31 * Double.hashCode(x) + Double.hashCode(y);
  }

  @Override
  public String toString() {
    return "(" + x + ", " + y + ")";
  }
}
