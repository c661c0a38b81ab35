package dev.earshot;

import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A position in WGS84 degrees, and the time to be there. */
public final class Waypoint {
  private final Instant time;
  private final double latitude;
  private final double longitude;

  private Waypoint(Instant time, double latitude, double longitude) {
    this.time = time;
    this.latitude = latitude;
    this.longitude = longitude;
  }

  /**
   * Returns a waypoint.
   *
   * @throws IllegalArgumentException unless the latitude is from -90 to 90 and the longitude from
   *     -180 to 180
   */
  public static Waypoint of(Instant time, double latitude, double longitude) {
    return new Waypoint(
        Objects.requireNonNull(time, "time"),
        degrees("latitude", latitude, 90),
        degrees("longitude", longitude, 180));
  }

  private static double degrees(String what, double value, int limit) {
    if (Double.isNaN(value) || Math.abs(value) > limit) {
      throw new IllegalArgumentException(
          "The " + what + " is " + value + "; it takes degrees from -" + limit + " to " + limit);
    }
    return value + 0.0; // Makes -0.0 equal to 0.0.
  }

  /** Returns the time to be there. */
  public Instant time() {
    return time;
  }

  /** Returns the degrees north. */
  public double latitude() {
    return latitude;
  }

  /** Returns the degrees east. */
  public double longitude() {
    return longitude;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Waypoint that
        && time.equals(that.time)
        && Double.compare(latitude, that.latitude) == 0
        && Double.compare(longitude, that.longitude) == 0;
  }

  @Override
  public int hashCode() {
    return Objects.hash(time, latitude, longitude);
  }

  @Override
  public String toString() {
    return latitude + "," + longitude + " at " + time;
  }
}
