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

  /** Returns a waypoint. */
  public static Waypoint of(Instant time, double latitude, double longitude) {
    return new Waypoint(time, latitude, longitude);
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
}
