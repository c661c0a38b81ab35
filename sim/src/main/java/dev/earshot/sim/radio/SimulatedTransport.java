package dev.earshot.sim.radio;

import dev.earshot.sim.time.SimulatedHost;
import dev.earshot.spi.Transport;
import dev.earshot.toolkit.radio.LoRa;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A running node's connection to the simulated network. Its addresses are stations. */
public final class SimulatedTransport implements Transport {
  private static final int SOCKET_BUFFER_DATAGRAMS = 256;

  public final SimulatedHost host;

  private final RadioNetwork network;
  private final Impairments impairments;
  private final List<Runnable> unread = new ArrayList<>();
  private final int maxDatagram;
  private @Nullable Receiver receiver;
  private @Nullable Station station;

  public SimulatedTransport(
      RadioNetwork network, Impairments impairments, SimulatedHost host, int maxDatagram) {
    this.network = network;
    this.impairments = impairments;
    this.host = host;
    this.maxDatagram = maxDatagram;
  }

  public void attachTo(Station station) {
    this.station = station;
    station.attach(this);
  }

  public void crash() {
    host.crash();
    close();
  }

  public void pause(long nanos) {
    host.pause(
        nanos,
        () -> {
          unread.forEach(Runnable::run);
          unread.clear();
        });
  }

  public void deliver(Station from, ByteBuffer datagram) {
    if (impairments.isOff()) {
      receive(from, datagram);
    } else {
      impairments.apply(datagram, arrived -> receive(from, arrived));
    }
  }

  private void receive(Station from, ByteBuffer datagram) {
    if (host.isPaused()) {
      if (unread.size() < SOCKET_BUFFER_DATAGRAMS) {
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
    return station == null || network.send(station, null, datagram);
  }

  @Override
  public boolean unicast(Object address, ByteBuffer datagram) {
    return station == null || network.send(station, (Station) address, datagram);
  }

  @Override
  public int maxDatagram() {
    return network.modulation() == null ? maxDatagram : Math.min(maxDatagram, LoRa.MAX_PACKET);
  }

  @Override
  public long bitsPerSecond() {
    LoRa modulation = network.modulation();
    return modulation == null ? 0 : modulation.bitsPerSecond();
  }

  @Override
  public long airtimeNanos(int bytes) {
    LoRa modulation = network.modulation();
    return modulation == null ? 0 : modulation.airtimeNanos(bytes);
  }

  @Override
  public void close() {
    if (station != null) {
      station.attach(null);
    }
    station = null;
    receiver = null;
  }
}
