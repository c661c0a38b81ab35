package dev.earshot.sim.mobility;

import dev.earshot.Waypoint;
import java.time.Instant;

/** Converts between WGS84 coordinates and points on a plane that touches the ellipsoid. */
public final class TangentPlane {
  /** The farthest that a position may be from the origin. Distances are 5% short there. */
  private static final double MAX_METRES = 2_000_000;

  /** The radius at the equator. */
  private static final double RADIUS_METRES = 6_378_137;

  /** The square of the polar radius over the equatorial one. */
  private static final double AXIS_RATIO_SQUARED = 1 - 6.69437999014e-3;

  public final Waypoint origin;
  private final double sin;
  private final double cos;

  public TangentPlane(double latitude, double longitude) {
    this.origin = Waypoint.of(Instant.EPOCH, latitude, longitude);
    this.sin = StrictMath.sin(Math.toRadians(origin.latitude()));
    this.cos = StrictMath.cos(Math.toRadians(origin.latitude()));
  }

  public Waypoint waypoint(Instant time, Point position) {
    requireNear(Math.hypot(position.x(), position.y()));
    // Axes from the Earth's centre: out through the origin's meridian, east, and up to the pole.
    double out = normalRadius(sin) * cos - position.y() * sin;
    double east = position.x();
    double pole = normalRadius(sin) * AXIS_RATIO_SQUARED * sin + position.y() * cos;
    double a = cos * cos + sin * sin / AXIS_RATIO_SQUARED;
    double b = out * cos + pole * sin / AXIS_RATIO_SQUARED;
    double c =
        out * out + east * east + pole * pole / AXIS_RATIO_SQUARED - RADIUS_METRES * RADIUS_METRES;
    double drop = c / (b + Math.sqrt(b * b - a * c));
    out -= drop * cos;
    pole -= drop * sin;
    return Waypoint.of(
        time,
        Math.toDegrees(StrictMath.atan2(pole, AXIS_RATIO_SQUARED * StrictMath.hypot(out, east))),
        Math.IEEEremainder(origin.longitude() + Math.toDegrees(StrictMath.atan2(east, out)), 360));
  }

  public Point position(Waypoint waypoint) {
    double north = Math.toRadians(waypoint.latitude());
    double turn = Math.toRadians(waypoint.longitude() - origin.longitude());
    double normalRadius = normalRadius(StrictMath.sin(north));
    double out =
        normalRadius * StrictMath.cos(north) * StrictMath.cos(turn) - normalRadius(sin) * cos;
    double east = normalRadius * StrictMath.cos(north) * StrictMath.sin(turn);
    double pole =
        AXIS_RATIO_SQUARED * (normalRadius * StrictMath.sin(north) - normalRadius(sin) * sin);
    requireNear(Math.sqrt(out * out + east * east + pole * pole));
    return new Point(east, pole * cos - out * sin);
  }

  /** Returns the metres from the ground straight down to the Earth's axis, at a latitude. */
  private static double normalRadius(double sinLatitude) {
    return RADIUS_METRES / Math.sqrt(1 - (1 - AXIS_RATIO_SQUARED) * sinLatitude * sinLatitude);
  }

  private static void requireNear(double metres) {
    if (metres > MAX_METRES) {
      throw new IllegalArgumentException(
          "The point is " + Math.round(metres / 1e3) + " km from the origin; the limit is 2000");
    }
  }
}
