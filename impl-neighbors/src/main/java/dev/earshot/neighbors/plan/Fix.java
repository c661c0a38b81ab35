package dev.earshot.neighbors.plan;

/** A position in degrees, at a node time. */
public record Fix(long time, double latitude, double longitude) {
  static Fix of(long time, Point place) {
    return new Fix(time, place.latitude(), place.longitude());
  }

  Point up() {
    return Point.up(latitude, longitude);
  }

  Point place() {
    return up().ground();
  }
}
