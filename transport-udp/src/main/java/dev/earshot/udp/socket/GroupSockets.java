package dev.earshot.udp.socket;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.udp.config.Addresses;
import dev.earshot.udp.config.SocketPlan.Membership;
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
 *   <li>The multicast sender has a port of its own. Neighbours send their unicasts there, so no
 *       datagram has to name a port.
 *   <li>The unicast sender is separate, so that stuck unicasts hold up no beacon.
 * </ul>
 */
public final class GroupSockets {
  private static final int MAX_CHECKS_WITHOUT_LOOPBACK = 3;
  private static final int MAX_INTRODUCTIONS = 1000;
  private static final long INTRODUCTION_PERIOD_NANOS = SECONDS.toNanos(30);

  public final Membership membership;
  public final InetSocketAddress address;
  public final Socket listener;
  public final Socket multicastSender;
  public final Socket unicastSender;

  private final Set<InetAddress> introduced = new HashSet<>();
  private final long openedNanos = System.nanoTime();
  private volatile boolean awaitsLoopback;
  private boolean hasLoopedBack;
  private boolean introduces;
  private int checksWithoutLoopback;

  private GroupSockets(Membership membership, int port, List<Socket> sockets) {
    this.membership = membership;
    this.address = new InetSocketAddress(membership.group(), port);
    this.listener = sockets.get(0);
    this.multicastSender = sockets.get(1);
    this.unicastSender = sockets.get(2);
  }

  public static Future<GroupSockets> open(Socket.Factory factory, Membership membership, int port) {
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
        .map(
            joined ->
                new GroupSockets(membership, port, sockets.stream().map(Future::result).toList()))
        .onFailure(error -> sockets.forEach(socket -> socket.onSuccess(Socket::close)));
  }

  /** Sends to the group, from any thread. */
  public void multicast(Buffer datagram) {
    awaitsLoopback = true;
    multicastSender.send(datagram, address);
  }

  /** Turns {@link #introduce} on, for sockets that open after the start. */
  public void enableIntroductions() {
    introduces = true;
  }

  /**
   * Sends a datagram straight to a neighbour, once, while these sockets are new. An interface that
   * has come back may have its old IP address with a new hardware address. The neighbour's system
   * would send to the old one for up to a minute, unless ours sends it an ARP request first.
   */
  public void introduce(InetSocketAddress neighbor, Buffer datagram) {
    if (introduces
        && System.nanoTime() - openedNanos < INTRODUCTION_PERIOD_NANOS
        && introduced.size() < MAX_INTRODUCTIONS
        && introduced.add(neighbor.getAddress())) {
      multicastSender.send(datagram, neighbor);
    }
  }

  /** Notes that one of its own multicasts has come back to the listener. */
  public void onLoopback() {
    awaitsLoopback = false;
    hasLoopedBack = true;
    checksWithoutLoopback = 0;
  }

  /**
   * Tells whether its multicasts used to come back and have not for several checks. That is the
   * only sign when an interface is replaced by its like, or the system forgets a membership.
   */
  public boolean checkLoopbackLost() {
    return hasLoopedBack
        && awaitsLoopback
        && ++checksWithoutLoopback >= MAX_CHECKS_WITHOUT_LOOPBACK;
  }

  public Future<?> close() {
    return Future.join(
        Stream.of(listener, multicastSender, unicastSender).map(Socket::close).toList());
  }
}
