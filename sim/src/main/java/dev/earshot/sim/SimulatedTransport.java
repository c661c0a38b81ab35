package dev.earshot.sim;

import dev.earshot.spi.Transport;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One run's connection to the simulated air. Its addresses are stations. */
final class SimulatedTransport implements Transport {
  private static final int SOCKET_BUFFER = 256;

  final SimulatedHost host;

  private final Air air;
  private final Interference interference;
  private final List<Runnable> unread = new ArrayList<>();
  private final int maxDatagram;
  private @Nullable Receiver receiver;
  private @Nullable Station station;

  SimulatedTransport(Air air, Interference interference, SimulatedHost host, int maxDatagram) {
    this.air = air;
    this.interference = interference;
    this.host = host;
    this.maxDatagram = maxDatagram;
  }

  void plugInto(Station station) {
    this.station = station;
    station.plug(this);
  }

  void crash() {
    host.crash();
    close();
  }

  void pause(long nanos) {
    host.pause(
        nanos,
        () -> {
          unread.forEach(Runnable::run);
          unread.clear();
        });
  }

  void deliver(Station from, ByteBuffer datagram) {
    if (interference.isOff()) {
      receive(from, datagram);
    } else {
      interference.pass(datagram, arrived -> receive(from, arrived));
    }
  }

  private void receive(Station from, ByteBuffer datagram) {
    if (host.isPaused()) {
      if (unread.size() < SOCKET_BUFFER) {
        unread.add(() -> receive(from, datagram));
      }
    } else if (receiver != null) {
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
      station.plug(null);
    }
    station = null;
    receiver = null;
  }
}
