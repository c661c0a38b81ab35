package dev.earshot.sim;

import dev.earshot.Waypoint;
import dev.earshot.sim.mobility.TangentPlane;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Lays the simulator's flat field on the WGS84 ellipsoid, so that a test can tell a node where it
 * is. The field touches the ground at its origin, with x to the east and y to the north. Within 10
 * km of the origin, a distance on it is true to two parts in a million.
 */
public final class Site {
  private final TangentPlane plane;

  private Site(TangentPlane plane) {
    this.plane = plane;
  }

  /** Returns the site whose origin is at these degrees. */
  public static Site at(double latitude, double longitude) {
    return new Site(new TangentPlane(latitude, longitude));
  }

  /**
   * Returns the waypoint on the ground beneath a position.
   *
   * @throws IllegalArgumentException if that is more than 2,000 km from the origin
   */
  public Waypoint waypoint(Instant time, Position position) {
    return plane.waypoint(time, position.point);
  }

  /**
   * Returns the position above a waypoint.
   *
   * @throws IllegalArgumentException if that is more than 2,000 km from the origin
   */
  public Position position(Waypoint waypoint) {
    return new Position(plane.position(waypoint));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Site that && plane.origin.equals(that.plane.origin);
  }

  @Override
  public int hashCode() {
    return plane.origin.hashCode();
  }

  @Override
  public String toString() {
    return "Site at " + plane.origin.latitude() + "," + plane.origin.longitude();
  }
}
