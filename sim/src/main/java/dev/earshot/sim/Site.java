package dev.earshot.sim;

import dev.earshot.Waypoint;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Lays the simulator's flat field on the WGS84 ellipsoid, so that a test can tell a node where it
 * is. The field touches the ground at its origin, with x to the east and y to the north. Within 10
 * km of the origin, a distance on it is true to two parts in a million.
 */
public final class Site {
  /** The farthest that a position may be from the origin. Distances are 5% short there. */
  private static final double MAX_METRES = 2_000_000;

  private static final double EQUATOR = 6_378_137;

  /** The square of the polar radius over the equatorial one. */
  private static final double SQUASH = 1 - 6.69437999014e-3;

  private final Waypoint origin;
  private final double sin;
  private final double cos;

  private Site(Waypoint origin) {
    this.origin = origin;
    this.sin = StrictMath.sin(Math.toRadians(origin.latitude()));
    this.cos = StrictMath.cos(Math.toRadians(origin.latitude()));
  }

  /** Returns the site whose origin is at these degrees. */
  public static Site at(double latitude, double longitude) {
    return new Site(Waypoint.of(Instant.EPOCH, latitude, longitude));
  }

  /**
   * Returns the waypoint on the ground beneath a position.
   *
   * @throws IllegalArgumentException if that is more than 2,000 km from the origin
   */
  public Waypoint waypoint(Instant time, Position position) {
    requireNear(Math.hypot(position.x(), position.y()));
    // Axes from the Earth's centre: out through the origin's meridian, east, and up to the pole.
    double out = normal(sin) * cos - position.y() * sin;
    double east = position.x();
    double pole = normal(sin) * SQUASH * sin + position.y() * cos;
    double a = cos * cos + sin * sin / SQUASH;
    double b = out * cos + pole * sin / SQUASH;
    double c = out * out + east * east + pole * pole / SQUASH - EQUATOR * EQUATOR;
    double drop = c / (b + Math.sqrt(b * b - a * c));
    out -= drop * cos;
    pole -= drop * sin;
    return Waypoint.of(
        time,
        Math.toDegrees(StrictMath.atan2(pole, SQUASH * StrictMath.hypot(out, east))),
        Math.IEEEremainder(origin.longitude() + Math.toDegrees(StrictMath.atan2(east, out)), 360));
  }

  /**
   * Returns the position above a waypoint.
   *
   * @throws IllegalArgumentException if that is more than 2,000 km from the origin
   */
  public Position position(Waypoint waypoint) {
    double north = Math.toRadians(waypoint.latitude());
    double turn = Math.toRadians(waypoint.longitude() - origin.longitude());
    double normal = normal(StrictMath.sin(north));
    double out = normal * StrictMath.cos(north) * StrictMath.cos(turn) - normal(sin) * cos;
    double east = normal * StrictMath.cos(north) * StrictMath.sin(turn);
    double pole = SQUASH * (normal * StrictMath.sin(north) - normal(sin) * sin);
    requireNear(Math.sqrt(out * out + east * east + pole * pole));
    return Position.of(east, pole * cos - out * sin);
  }

  /** Returns the metres from the ground straight down to the Earth's axis, at a latitude. */
  private static double normal(double sinLatitude) {
    return EQUATOR / Math.sqrt(1 - (1 - SQUASH) * sinLatitude * sinLatitude);
  }

  private static void requireNear(double metres) {
    if (metres > MAX_METRES) {
      throw new IllegalArgumentException(
          "The point is " + Math.round(metres / 1e3) + " km from the origin; the limit is 2000");
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Site that && origin.equals(that.origin);
  }

  @Override
  public int hashCode() {
    return origin.hashCode();
  }

  @Override
  public String toString() {
    return "Site at " + origin.latitude() + "," + origin.longitude();
  }
}
