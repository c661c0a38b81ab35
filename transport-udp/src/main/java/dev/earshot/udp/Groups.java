package dev.earshot.udp;

import dev.earshot.udp.config.InterfaceReport;
import dev.earshot.udp.config.SocketPlan;
import dev.earshot.udp.config.SocketPlan.Membership;
import dev.earshot.udp.socket.Futures;
import dev.earshot.udp.socket.GroupSockets;
import dev.earshot.udp.socket.Socket;
import dev.earshot.udp.socket.SocketPool;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;

/**
 * Keeps the node in its multicast groups, and decides in which of them it sends. Only {@link
 * #sending} and {@link #report} are safe off the event loop.
 */
final class Groups {
  private final Socket.Factory factory;
  private final Duration beaconInterval;
  private final Dispatcher dispatcher;
  private final InterfaceMonitor interfaces;
  private final SocketPool<Membership, GroupSockets> pool;
  private boolean hasStarted;
  private volatile List<GroupSockets> sending = List.of();
  private volatile InterfaceReport report;

  Groups(
      Socket.Factory factory,
      Duration beaconInterval,
      Dispatcher dispatcher,
      BiConsumer<Object, Throwable> onOpenFailed) {
    this.factory = factory;
    this.beaconInterval = beaconInterval;
    this.dispatcher = dispatcher;
    interfaces = dispatcher.interfaces();
    pool = new SocketPool<>(this::open, GroupSockets::close, onOpenFailed);
    report = new InterfaceReport(interfaces.plan(), Set.of(), Set.of());
  }

  List<GroupSockets> sending() {
    return sending;
  }

  InterfaceReport report() {
    return report;
  }

  /** Follows the plan. It is called once a second. */
  CompletableFuture<?> update() {
    List<Membership> wanted = new ArrayList<>(interfaces.memberships());
    for (GroupSockets group : pool.open().values()) {
      if (group.checkLoopbackLost()) {
        // It is closed now, and opened again at the next update.
        wanted.remove(group.membership);
      }
    }
    boolean hasFallbackChanged = dispatcher.fallback().update();
    if (hasStarted
        && !hasFallbackChanged
        && pool.isUpToDate(wanted)
        && report.plan().equals(interfaces.plan())) {
      announce();
      return Futures.done();
    }
    return pool.update(wanted).thenRun(this::updateSending);
  }

  CompletableFuture<?> close() {
    return pool.update(List.of());
  }

  private void announce() {
    // An announcement ahead of the first multicast would look as if IPv4 did not pass.
    if (dispatcher.lastBroadcast().exists()) {
      dispatcher.fallback().announce(pool.open().values());
    }
  }

  private void updateSending() {
    hasStarted = true;
    SocketPlan plan = interfaces.plan();
    Map<Membership, GroupSockets> open = pool.open();
    Ipv6Fallback fallback = dispatcher.fallback();
    announce();
    List<GroupSockets> before = sending;
    sending =
        open.values().stream()
            .filter(group -> plan.sendsOn(group.membership, open.keySet()) || fallback.needs(group))
            .toList();
    report =
        new InterfaceReport(
            plan,
            Set.copyOf(open.keySet()),
            sending.stream().map(group -> group.membership).collect(Collectors.toSet()));
    sending.stream()
        .filter(group -> !before.contains(group))
        .forEach(group -> dispatcher.lastBroadcast().resend(group::multicast));
  }

  private CompletableFuture<GroupSockets> open(Membership membership) {
    int port = interfaces.plan().settings().port();
    return GroupSockets.open(factory, membership, interfaces.handleOf(membership.index()), port)
        .thenApply(this::listenTo);
  }

  private GroupSockets listenTo(GroupSockets group) {
    if (hasStarted) {
      group.enableIntroductions();
    }
    MembershipRenewal renewal =
        new MembershipRenewal(factory.loop(), group, beaconInterval, () -> sending.contains(group));
    renewal.start();
    group.listener.onDatagram((from, data) -> onMulticast(group, renewal, from, data));
    group.multicastSender.onDatagram((from, data) -> dispatcher.onUnicast(group, from, data));
    group.unicastSender.onDatagram((from, data) -> dispatcher.onUnicast(group, from, data));
    return group;
  }

  private void onMulticast(
      GroupSockets group, MembershipRenewal renewal, InetSocketAddress from, byte[] datagram) {
    if (from.equals(group.multicastSender.local())) {
      group.onLoopback();
    } else {
      renewal.onHeard(interfaces.plan().isLocal(from.getAddress()));
      dispatcher.onMulticast(group, sending.contains(group), from, datagram);
    }
  }
}
