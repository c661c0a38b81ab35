package dev.earshot.udp;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.udp.Layout.Membership;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.datagram.DatagramSocketOptions;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The three sockets of one group on one interface.
 *
 * <ul>
 *   <li>The listener shares the group's port with the other nodes of the host.
 *   <li>The speaker sends multicasts from a port of its own. Neighbours send their unicasts there,
 *       so no datagram has to name a port.
 *   <li>The courier sends unicasts, so that those which are stuck hold up no beacon.
 * </ul>
 */
final class Channel implements Resource {
  private static final int DEAF_CHECKS = 3;
  private static final int MAX_INTRODUCTIONS = 1000;
  private static final long NEW_NANOS = SECONDS.toNanos(30);

  final Membership membership;
  final InetSocketAddress group;
  final Socket listener;
  final Socket speaker;
  final Socket courier;

  private final Set<InetAddress> introduced = new HashSet<>();
  private final long opened = System.nanoTime();
  private volatile boolean awaitsEcho;
  private boolean hasEchoed;
  private int checksWithoutEcho;

  private Channel(Membership membership, int port, List<Socket> sockets) {
    this.membership = membership;
    this.group = new InetSocketAddress(membership.group(), port);
    this.listener = sockets.get(0);
    this.speaker = sockets.get(1);
    this.courier = sockets.get(2);
  }

  static Future<Channel> open(Socket.Factory factory, Membership membership, int port) {
    // Bound to the group, a socket gets nothing else. Windows binds only to the wildcard.
    Future<Socket> listener =
        factory
            .open(membership.group(), port, new DatagramSocketOptions())
            .recover(
                refused ->
                    factory.open(
                        Addresses.wildcard(Addresses.isV6(membership.group())),
                        port,
                        new DatagramSocketOptions()));
    List<Future<Socket>> sockets =
        List.of(
            listener,
            factory.open(
                membership.source(),
                0,
                new DatagramSocketOptions().setMulticastNetworkInterface(membership.nic())),
            factory.openForUnicast(membership.source(), 0));
    return Future.join(sockets)
        .compose(bound -> listener.result().join(membership.group(), membership.nic()))
        .map(joined -> new Channel(membership, port, sockets.stream().map(Future::result).toList()))
        .onFailure(error -> sockets.forEach(socket -> socket.onSuccess(Socket::close)));
  }

  /** Sends to the group, from any thread. */
  void multicast(Buffer datagram) {
    awaitsEcho = true;
    speaker.send(datagram, group);
  }

  /**
   * Sends a datagram straight to a neighbour, once, while the channel is new. An interface that has
   * come back may have its old IP address with a new hardware address. The neighbour's system would
   * send to the old one for up to a minute, unless ours asks for its address first.
   */
  void introduce(InetSocketAddress neighbor, Buffer datagram) {
    if (System.nanoTime() - opened < NEW_NANOS
        && introduced.size() < MAX_INTRODUCTIONS
        && introduced.add(neighbor.getAddress())) {
      speaker.send(datagram, neighbor);
    }
  }

  /** Notes that one of its own multicasts has come back to the listener. */
  void echoed() {
    awaitsEcho = false;
    hasEchoed = true;
    checksWithoutEcho = 0;
  }

  /**
   * Tells whether its multicasts used to come back and have not for several checks. That is the
   * only sign when an interface is replaced by its like, or the system forgets a membership.
   */
  boolean checkDeaf() {
    return hasEchoed && awaitsEcho && ++checksWithoutEcho >= DEAF_CHECKS;
  }

  @Override
  public Future<?> close() {
    return Future.join(Stream.of(listener, speaker, courier).map(Socket::close).toList());
  }
}
