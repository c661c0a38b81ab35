package dev.earshot;

import java.util.List;

/** Tells the node where it is and where it is going. Apps do not implement this interface. */
public interface Mobility {
  /** Reports the present position, in WGS84 degrees. */
  void reportPosition(double latitude, double longitude);

  /** Replaces the planned route. */
  void planRoute(List<Waypoint> route);
}
