package dev.earshot.spi;

import dev.earshot.Encounter;
import dev.earshot.Neighbors;
import dev.earshot.Waypoint;
import java.time.Instant;
import java.util.List;

/**
 * Knows the neighbours over time. Unlike other protocols, it is told of every two-way link,
 * whatever the neighbour runs. Any thread may call the two queries.
 */
@Experimental
public interface NeighborProtocol extends Protocol {
  Neighbors neighborsAt(Instant time);

  List<Encounter> encounters(Instant from, Instant to);

  default void reportPosition(Waypoint position) {}

  default void planRoute(List<Waypoint> route) {}
}
