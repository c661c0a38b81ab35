package dev.earshot.sim;

import dev.earshot.spi.Transport;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** One run's connection to the simulated air. Its addresses are stations. */
final class SimulatedTransport implements Transport {
  final SimulatedHost host;

  private final Air air;
  private final int maxDatagram;
  private @Nullable Receiver receiver;
  private @Nullable Station station;

  SimulatedTransport(Air air, SimulatedHost host, int maxDatagram) {
    this.air = air;
    this.host = host;
    this.maxDatagram = maxDatagram;
  }

  void plugInto(Station station) {
    this.station = station;
    station.transport = this;
  }

  void crash() {
    host.crash();
    close();
  }

  void deliver(Station from, ByteBuffer datagram) {
    if (receiver != null) {
      receiver.receive(from, datagram);
    }
  }

  @Override
  public void open(Receiver receiver) {
    this.receiver = receiver;
  }

  @Override
  public boolean broadcast(ByteBuffer datagram) {
    return station == null || air.send(station, null, datagram);
  }

  @Override
  public boolean unicast(Object address, ByteBuffer datagram) {
    return station == null || air.send(station, (Station) address, datagram);
  }

  @Override
  public int maxDatagram() {
    return maxDatagram;
  }

  @Override
  public void close() {
    if (station != null) {
      station.transport = null;
    }
    station = null;
    receiver = null;
  }
}
