package dev.earshot.udp;

import dev.earshot.udp.config.Addresses;
import dev.earshot.udp.socket.Endpoint;
import dev.earshot.udp.socket.Futures;
import dev.earshot.udp.socket.Socket;
import dev.earshot.udp.socket.SocketPool;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;

/**
 * Keeps the sockets from which the hosts of {@code udp.peers} are called. For the event loop only.
 *
 * <p>A peer that does not answer is called from a new port now and then. A NAT or a firewall on the
 * way decides once for each pair of ports, and the calls themselves keep an outdated decision
 * alive.
 */
final class ListedPeers {
  /** A socket, shared by the peers of its family that were listed or moved at the same time. */
  private record Source(boolean v6, long generation) {
    @Override
    public String toString() {
      return "a socket for udp.peers on " + (v6 ? "IPv6" : "IPv4");
    }
  }

  private final Socket.Factory factory;
  private final Recipients recipients;
  private final Dispatcher dispatcher;
  private final SocketPool<Source, Socket> pool;
  private final Map<InetSocketAddress, Source> sources = new HashMap<>();
  private long generation;

  ListedPeers(
      Socket.Factory factory,
      Recipients recipients,
      Dispatcher dispatcher,
      BiConsumer<Object, Throwable> onOpenFailed) {
    this.factory = factory;
    this.recipients = recipients;
    this.dispatcher = dispatcher;
    pool = new SocketPool<>(this::open, Socket::close, onOpenFailed);
  }

  CompletableFuture<?> update(Set<InetSocketAddress> addresses) {
    if (addresses.isEmpty() && sources.isEmpty()) {
      return Futures.done();
    }
    sources.keySet().retainAll(addresses);
    if (sources.keySet().removeIf(recipients::isUnanswered)) {
      generation++;
    }
    for (InetSocketAddress address : addresses) {
      sources.putIfAbsent(address, new Source(Addresses.isV6(address.getAddress()), generation));
    }
    return pool.update(List.copyOf(sources.values())).thenRun(this::list);
  }

  CompletableFuture<?> close() {
    return pool.update(List.of());
  }

  boolean callsFrom(int port) {
    return pool.open().values().stream().anyMatch(socket -> socket.local().getPort() == port);
  }

  private void list() {
    List<Endpoint> peers = new ArrayList<>();
    sources.forEach(
        (address, source) -> {
          Socket socket = pool.open().get(source);
          if (socket != null) {
            peers.add(new Endpoint(address, socket));
          }
        });
    recipients.setListed(peers).forEach(added -> dispatcher.lastBroadcast().resend(added::send));
  }

  private CompletableFuture<Socket> open(Source source) {
    return factory
        .openForUnicast(Addresses.wildcard(source.v6()), 0)
        .thenApply(s -> s.onDatagram((from, data) -> onDatagram(new Endpoint(from, s), data)));
  }

  /** These sockets accept datagrams from listed peers alone. */
  private void onDatagram(Endpoint from, byte[] datagram) {
    if (recipients.heardListed(from)) {
      dispatcher.deliver(from, datagram);
    }
  }
}
