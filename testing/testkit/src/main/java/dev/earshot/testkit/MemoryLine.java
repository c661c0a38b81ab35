package dev.earshot.testkit;

import dev.earshot.Earshot;
import dev.earshot.spi.Transport;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Nodes in real time, without sockets. Each hears those that were started just before and after.
 */
public final class MemoryLine implements AutoCloseable {
  private final Map<Integer, Transport.Receiver> receivers = new ConcurrentHashMap<>();
  private final List<Earshot> nodes = new ArrayList<>();
  private int places;

  /** Starts a node at the next place. */
  public Earshot start(String id) {
    Earshot node = Earshot.builder("line").id(id).transport(nextTransport()).start();
    nodes.add(node);
    return node;
  }

  /** Returns the transport of the next place, for a node that somebody else starts and closes. */
  public Transport nextTransport() {
    int place = places++;
    return new Transport() {
      @Override
      public void open(Receiver receiver) {
        receivers.put(place, receiver);
      }

      @Override
      public boolean broadcast(ByteBuffer datagram) {
        return unicast(place - 1, datagram) && unicast(place + 1, datagram);
      }

      @Override
      public boolean unicast(Object to, ByteBuffer datagram) {
        Receiver receiver = receivers.get(to);
        if (receiver != null) {
          receiver.receive(place, datagram.duplicate());
        }
        return true;
      }

      @Override
      public long bitsPerSecond() {
        return 1_000_000_000;
      }

      @Override
      public void close() {
        receivers.remove(place);
      }
    };
  }

  @Override
  public void close() {
    nodes.forEach(Earshot::close);
  }
}
