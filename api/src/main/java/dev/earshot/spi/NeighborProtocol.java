package dev.earshot.spi;

import dev.earshot.Encounter;
import dev.earshot.Neighbors;
import dev.earshot.Waypoint;
import java.time.Instant;
import java.util.List;

/**
 * Knows the neighbours over time. Unlike other protocols, it is told of every two-way link,
 * whatever the neighbour runs. Any thread may call the two queries, which must not wait.
 */
@Experimental
public interface NeighborProtocol extends Protocol {
  /** The most waypoints in a planned route. */
  int MAX_WAYPOINTS = 4_096;

  Neighbors neighborsAt(Instant time);

  /** Lists the encounters that touch the period, whole, by their start. */
  List<Encounter> encounters(Instant from, Instant to);

  /** Takes a position, with the time of the app's call. */
  default void reportPosition(Waypoint position) {}

  /** Takes a route whose times rise, or an empty one. */
  default void planRoute(List<Waypoint> route) {}
}
