package dev.earshot.core.calls;

import dev.earshot.Encounter;
import dev.earshot.Mobility;
import dev.earshot.Neighbors;
import dev.earshot.Waypoint;
import dev.earshot.core.service.Services;
import dev.earshot.spi.Host;
import dev.earshot.spi.NeighborProtocol;
import java.time.Instant;
import java.util.List;
import java.util.Objects;

/** The app's calls about neighbours over time, and about its own movement. */
public final class NeighborCalls implements Mobility {
  private final Host host;
  private final Services services;
  private final Calls calls;

  public NeighborCalls(Host host, Calls calls, Services services) {
    this.host = host;
    this.services = services;
    this.calls = calls;
  }

  public Neighbors neighborsAt(Instant time) {
    return protocol().neighborsAt(Objects.requireNonNull(time, "time"));
  }

  public List<Encounter> encounters(Instant from, Instant to) {
    if (Objects.requireNonNull(from, "from").isAfter(Objects.requireNonNull(to, "to"))) {
      throw new IllegalArgumentException(
          "The period ends at " + to + ", before its start at " + from);
    }
    return protocol().encounters(from, to);
  }

  @Override
  public void reportPosition(double latitude, double longitude) {
    NeighborProtocol protocol = protocol();
    Waypoint position = Waypoint.of(host.wall(), latitude, longitude);
    calls.set(Calls.Value.POSITION, () -> protocol.reportPosition(position));
  }

  @Override
  public void planRoute(List<Waypoint> route) {
    NeighborProtocol protocol = protocol();
    List<Waypoint> copy = List.copyOf(Objects.requireNonNull(route, "route"));
    check(copy);
    calls.set(Calls.Value.ROUTE, () -> protocol.planRoute(copy));
  }

  private static void check(List<Waypoint> route) {
    if (route.size() > NeighborProtocol.MAX_WAYPOINTS) {
      throw new IllegalArgumentException(
          "The route has %s waypoints; the limit is %s"
              .formatted(route.size(), NeighborProtocol.MAX_WAYPOINTS));
    }
    for (int i = 1; i < route.size(); i++) {
      Waypoint before = route.get(i - 1);
      Waypoint next = route.get(i);
      if (!next.time().isAfter(before.time()) && !next.equals(before)) {
        throw new IllegalArgumentException(
            "The waypoints are out of order: the one at index %s (%s) is not after the one before (%s)"
                .formatted(i, next.time(), before.time()));
      }
    }
  }

  private NeighborProtocol protocol() {
    return services.require(NeighborProtocol.class);
  }
}
