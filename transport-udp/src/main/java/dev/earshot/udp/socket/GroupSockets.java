package dev.earshot.udp.socket;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.udp.config.Addresses;
import dev.earshot.udp.config.SocketPlan.Membership;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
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
  private final EventLoop loop;
  private final NetworkInterface nic;
  private final long openedNanos;
  private volatile boolean awaitsLoopback;
  private boolean hasLoopedBack;
  private boolean introduces;
  private int checksWithoutLoopback;

  private GroupSockets(
      EventLoop loop, Membership membership, NetworkInterface nic, int port, List<Socket> sockets) {
    this.loop = loop;
    this.membership = membership;
    this.nic = nic;
    this.address = new InetSocketAddress(membership.group(), port);
    this.listener = sockets.get(0);
    this.multicastSender = sockets.get(1);
    this.unicastSender = sockets.get(2);
    openedNanos = loop.nanos();
  }

  public static CompletableFuture<GroupSockets> open(
      Socket.Factory factory, Membership membership, NetworkInterface nic, int port) {
    InetAddress group = membership.group();
    // Bound to the group, a socket gets nothing else. Windows binds only to the wildcard.
    CompletableFuture<Socket> listener =
        factory
            .openListener(group, port)
            .exceptionallyCompose(
                refused -> factory.openListener(Addresses.wildcard(Addresses.isV6(group)), port));
    List<CompletableFuture<Socket>> opening =
        List.of(
            listener,
            factory.openForMulticast(membership.source(), nic),
            factory.openForUnicast(membership.source(), 0));
    return Futures.all(opening)
        .thenCompose(bound -> listener.join().join(group, nic))
        .thenApply(joined -> opening.stream().map(CompletableFuture::join).toList())
        .thenApply(sockets -> new GroupSockets(factory.loop(), membership, nic, port, sockets))
        .exceptionallyCompose(
            failure ->
                Futures.ended(
                        Futures.all(
                            opening.stream().map(s -> s.thenCompose(Socket::close)).toList()))
                    .thenCompose(closed -> CompletableFuture.failedFuture(failure)));
  }

  public boolean isV6() {
    return Addresses.isV6(membership.group());
  }

  /**
   * Leaves the group and joins it again after the pause, which makes the system report its
   * membership. If the join fails, {@link #checkLoopbackLost} shows it.
   */
  public void rejoin(long pauseNanos) {
    var unused =
        Futures.ended(listener.leave(membership.group(), nic))
            .thenCompose(left -> pause(pauseNanos))
            .thenCompose(over -> listener.join(membership.group(), nic))
            .thenRun(
                () -> {
                  // What was sent in the pause never comes back, and shows no fault.
                  if (pauseNanos > 0) {
                    awaitsLoopback = false;
                    checksWithoutLoopback = 0;
                  }
                });
  }

  private CompletableFuture<?> pause(long nanos) {
    return nanos == 0 ? Futures.done() : Futures.delay(loop, nanos);
  }

  /** Sends to the group, from any thread. */
  public void multicast(byte[] datagram) {
    awaitsLoopback = true;
    multicastSender.send(datagram, address);
  }

  /** Turns {@link #introduce} on, for sockets that open after the start. */
  public void enableIntroductions() {
    introduces = true;
  }

  public boolean isIntroducing() {
    return introduces && loop.nanos() - openedNanos < INTRODUCTION_PERIOD_NANOS;
  }

  /**
   * Sends a datagram straight to a neighbour, once, while these sockets are new. An interface that
   * has come back may have its old IP address with a new hardware address. The neighbour's system
   * would send to the old one for up to a minute, unless ours sends it an ARP request first.
   */
  public synchronized void introduce(InetSocketAddress neighbor, byte[] datagram) {
    if (introduced.size() < MAX_INTRODUCTIONS && introduced.add(neighbor.getAddress())) {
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

  public CompletableFuture<?> close() {
    return Futures.all(
        Stream.of(listener, multicastSender, unicastSender).map(Socket::close).toList());
  }
}
