package dev.earshot.neighbors.plan;

/**
 * A place or an offset in metres, on axes through the Earth's centre. They have no seam at the date
 * line and no special case at the poles. StrictMath gives every node the same digits.
 */
public record Point(double x, double y, double z) {
  static final Point ZERO = new Point(0, 0, 0);

  /** WGS84's equatorial radius. */
  static final double EARTH_RADIUS_METRES = 6_378_137;

  /** The square of WGS84's polar radius over its equatorial one. */
  private static final double AXIS_RATIO_SQUARED = 1 - 6.69437999014e-3;

  /** Returns the unit vector that points up at a place given in degrees. */
  public static Point up(double latitude, double longitude) {
    double north = Math.toRadians(latitude);
    double east = Math.toRadians(longitude);
    double out = StrictMath.cos(north);
    return new Point(out * StrictMath.cos(east), out * StrictMath.sin(east), StrictMath.sin(north));
  }

  /** Returns the place on the ellipsoid at which this unit vector points up. */
  public Point ground() {
    double scale = EARTH_RADIUS_METRES / Math.sqrt(x * x + y * y + AXIS_RATIO_SQUARED * z * z);
    return new Point(scale * x, scale * y, scale * AXIS_RATIO_SQUARED * z);
  }

  /** Returns the degrees north of a place near the ground. */
  double latitude() {
    return Math.toDegrees(StrictMath.atan2(z, AXIS_RATIO_SQUARED * Math.sqrt(x * x + y * y)));
  }

  double longitude() {
    return Math.toDegrees(StrictMath.atan2(y, x));
  }

  /** Returns this point, moved by a multiple of the offset. */
  public Point plus(Point offset, double times) {
    return new Point(x + offset.x * times, y + offset.y * times, z + offset.z * times);
  }

  public Point minus(Point other) {
    return plus(other, -1);
  }

  Point times(double factor) {
    return ZERO.plus(this, factor);
  }

  public double dot(Point other) {
    return x * other.x + y * other.y + z * other.z;
  }

  Point cross(Point other) {
    return new Point(
        y * other.z - z * other.y, z * other.x - x * other.z, x * other.y - y * other.x);
  }

  public double length() {
    return Math.sqrt(dot(this));
  }

  public double distanceTo(Point other) {
    return minus(other).length();
  }
}
