package dev.earshot.core;

import dev.earshot.Encounter;
import dev.earshot.Mobility;
import dev.earshot.Neighbors;
import dev.earshot.Waypoint;
import dev.earshot.spi.NeighborProtocol;
import java.time.Instant;
import java.util.List;

/** The app's calls about neighbours over time, and about its own movement. */
final class NeighborCalls implements Mobility {
  private final Engine engine;
  private final Calls calls;

  NeighborCalls(Engine engine, Calls calls) {
    this.engine = engine;
    this.calls = calls;
  }

  Neighbors neighborsAt(Instant time) {
    return protocol().neighborsAt(time);
  }

  List<Encounter> encounters(Instant from, Instant to) {
    return protocol().encounters(from, to);
  }

  @Override
  public void reportPosition(double latitude, double longitude) {
    NeighborProtocol protocol = protocol();
    Waypoint position = Waypoint.of(engine.setup.host().wall(), latitude, longitude);
    calls.run(() -> protocol.reportPosition(position));
  }

  @Override
  public void planRoute(List<Waypoint> route) {
    NeighborProtocol protocol = protocol();
    List<Waypoint> copy = List.copyOf(route);
    calls.run(() -> protocol.planRoute(copy));
  }

  private NeighborProtocol protocol() {
    return engine.require(NeighborProtocol.class);
  }
}
