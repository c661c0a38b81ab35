package dev.earshot;

import java.util.List;

/**
 * Tells the node where it is and where it is going.
 *
 * <p>Only the neighbour providers {@code trajectory} and {@code vmn} use this, and they pass it on
 * to other nodes. With the default, {@code radio}, it is checked and then forgotten, with a
 * warning.
 *
 * <p>Apps do not implement this interface; it gains methods.
 */
public interface Mobility {
  /**
   * Reports the present position, in WGS84 degrees. Without a planned route, the node expects to go
   * on at the speed and heading of its recent reports.
   *
   * @throws IllegalArgumentException if a value is NaN or out of range
   */
  void reportPosition(double latitude, double longitude);

  /**
   * Replaces the planned route; an empty list withdraws it. The node is taken to go from each
   * waypoint to the next by the shortest way, at a steady speed. To stay somewhere, give that place
   * twice. The plan says nothing about the time after its last waypoint.
   *
   * @throws IllegalArgumentException if the times do not rise, or there are more than 4,096
   *     waypoints; the old plan then stays
   */
  void planRoute(List<Waypoint> route);
}
