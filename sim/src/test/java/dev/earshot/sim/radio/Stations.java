package dev.earshot.sim.radio;

import dev.earshot.sim.mobility.Point;
import dev.earshot.sim.time.SimulatedHost;
import java.time.Instant;
import java.util.SplittableRandom;

/** Bare transports along a line, for tests of the channel without nodes. */
final class Stations {
  private Stations() {}

  static SimulatedTransport place(RadioNetwork network, String id, double x) {
    SimulatedHost host = new SimulatedHost(network.events, new SplittableRandom(1), Instant.EPOCH);
    Impairments none = new Impairments(network.events, new SplittableRandom(1));
    SimulatedTransport transport = new SimulatedTransport(network, none, host, 1_200);
    transport.attachTo(network.station(id));
    network.place(id, new Point(x, 0));
    return transport;
  }
}
