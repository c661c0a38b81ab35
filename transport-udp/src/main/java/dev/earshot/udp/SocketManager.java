package dev.earshot.udp;

import dev.earshot.spi.Context;
import dev.earshot.spi.Text;
import dev.earshot.spi.Transport.Receiver;
import dev.earshot.udp.config.Addresses;
import dev.earshot.udp.config.InterfaceReport;
import dev.earshot.udp.config.SocketPlan;
import dev.earshot.udp.config.SocketPlan.Membership;
import dev.earshot.udp.config.SocketPlan.UnicastListener;
import dev.earshot.udp.config.UdpSettings;
import dev.earshot.udp.socket.Endpoint;
import dev.earshot.udp.socket.EventLoop;
import dev.earshot.udp.socket.GroupSockets;
import dev.earshot.udp.socket.Socket;
import dev.earshot.udp.socket.SocketPool;
import dev.earshot.udp.socket.UdpMeters;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Opens and closes a node's sockets as interfaces and listed peers change, and sends on them. Java
 * is not told when an interface changes, so this polls once a second. Only {@link #broadcast},
 * {@link #unicast}, {@link #report} and the gauges run off the event loop.
 */
final class SocketManager {
  private static final long POLL_MILLIS = 1000;

  private final Context context;
  private final int port;
  private final UdpMeters meters;
  private final Vertx vertx;
  private final Socket.Factory factory;
  private final InterfaceMonitor interfaces;
  private final Dispatcher dispatcher;
  private final LastBroadcast lastBroadcast = new LastBroadcast();
  private final Recipients recipients;
  private final AddressValidator validator = new AddressValidator(System::nanoTime);
  private final PeerResolver resolver;
  private final SocketPool<Membership, GroupSockets> groups =
      new SocketPool<>(this::openGroup, GroupSockets::close, this::onOpenFailed);
  private final SocketPool<UnicastListener, Socket> unicastListeners =
      new SocketPool<>(this::openUnicastListener, Socket::close, this::onOpenFailed);

  /** The sockets that send to listed peers, by the wildcard address of their family. */
  private final SocketPool<InetAddress, Socket> peerSockets =
      new SocketPool<>(this::openPeerSocket, Socket::close, this::onOpenFailed);

  private Future<?> updating = Future.succeededFuture();
  private long timer;
  private boolean hasPolled;
  private boolean closed;
  private volatile List<GroupSockets> sending = List.of();
  private volatile InterfaceReport report;

  SocketManager(Context context, UdpSettings settings, EventLoop loop, Receiver receiver) {
    this.context = context;
    port = settings.port();
    meters = UdpMeters.of(context);
    vertx = loop.vertx();
    factory = new Socket.Factory(vertx, meters);
    interfaces = new InterfaceMonitor(context, settings);
    report = new InterfaceReport(interfaces.plan(), Set.of());
    recipients = new Recipients(context.beaconInterval(), System::nanoTime, meters);
    CallerAdmission callers = new CallerAdmission(context, validator, recipients, lastBroadcast);
    dispatcher =
        new Dispatcher(receiver, interfaces, validator, callers, lastBroadcast, this::isOwn);
    resolver = new PeerResolver(context, settings, meters, () -> loop.execute(this::peersChanged));
    context.gauge("udp.interfaces", () -> sending.size());
    context.gauge("udp.peers", recipients::size);
  }

  Future<?> open() {
    timer = vertx.setPeriodic(POLL_MILLIS, unused -> poll());
    updating = update();
    interfaces.warnOfMissingInterfaces();
    return updating;
  }

  boolean broadcast(Buffer datagram) {
    List<GroupSockets> targets = sending;
    if (targets.stream().anyMatch(group -> group.multicastSender.delaysBroadcast())
        || recipients.delaysBroadcast()) {
      return false;
    }
    lastBroadcast.set(datagram);
    targets.forEach(group -> group.multicast(datagram));
    recipients.copyToAll(datagram);
    return true;
  }

  InterfaceReport report() {
    return report;
  }

  void unicast(Endpoint to, Buffer datagram) {
    if (to.destination.getAddress().isMulticastAddress()) {
      to.send(datagram);
    } else {
      validator.whenValidated(to, () -> to.send(datagram));
    }
  }

  Future<?> close() {
    closed = true;
    vertx.cancelTimer(timer);
    resolver.close();
    return updating
        .transform(
            unused ->
                Future.join(
                    groups.update(List.of()),
                    unicastListeners.update(List.of()),
                    peerSockets.update(List.of())))
        // The JDK frees a port only when the loop next asks its selector.
        .compose(unused -> vertx.timer(1).otherwiseEmpty());
  }

  private void poll() {
    hasPolled = true;
    recipients.forgetSilentCallers();
    if (updating.isComplete()) {
      updating = update();
    }
  }

  private void peersChanged() {
    if (!closed && updating.isComplete()) {
      updating = updatePeers();
    }
  }

  private Future<?> update() {
    interfaces.scan();
    SocketPlan plan = interfaces.plan();
    List<Membership> wanted = new ArrayList<>(plan.memberships());
    for (GroupSockets group : groups.open().values()) {
      if (group.checkLoopbackLost()) {
        // It is closed now, and opened again at the next poll.
        wanted.remove(group.membership);
      }
    }
    return Future.join(
        groups.update(wanted).andThen(unused -> updateSending()),
        unicastListeners.update(plan.unicastListeners()),
        updatePeers());
  }

  private void updateSending() {
    SocketPlan plan = interfaces.plan();
    Map<Membership, GroupSockets> open = groups.open();
    report = new InterfaceReport(plan, Set.copyOf(open.keySet()));
    List<GroupSockets> before = sending;
    sending =
        open.values().stream()
            .filter(group -> plan.sendsOn(group.membership, open.keySet()))
            .toList();
    sending.stream()
        .filter(group -> !before.contains(group))
        .forEach(group -> lastBroadcast.resend(group::multicast));
  }

  private Future<?> updatePeers() {
    Set<InetSocketAddress> addresses = resolver.addresses();
    return peerSockets
        .update(addresses.stream().map(SocketManager::familyOf).toList())
        .andThen(unused -> listPeers(addresses));
  }

  private void listPeers(Set<InetSocketAddress> addresses) {
    List<Endpoint> peers = new ArrayList<>();
    for (InetSocketAddress address : addresses) {
      Socket socket = peerSockets.open().get(familyOf(address));
      if (socket != null) {
        peers.add(new Endpoint(address, socket));
      }
    }
    recipients.setListed(peers).forEach(added -> lastBroadcast.resend(added::send));
  }

  private static InetAddress familyOf(InetSocketAddress address) {
    return Addresses.wildcard(Addresses.isV6(address.getAddress()));
  }

  private Future<GroupSockets> openGroup(Membership membership) {
    boolean afterStart = hasPolled;
    return GroupSockets.open(factory, membership, port)
        .onSuccess(
            group -> {
              if (afterStart) {
                group.enableIntroductions();
              }
              group.listener.onDatagram(
                  (from, data) ->
                      dispatcher.onMulticast(group, sending.contains(group), from, data));
              group.multicastSender.onDatagram(
                  (from, data) -> dispatcher.onUnicast(group, from, data));
              group.unicastSender.onDatagram(
                  (from, data) -> dispatcher.onUnicast(group, from, data));
            });
  }

  private Future<Socket> openUnicastListener(UnicastListener listener) {
    return factory
        .openForUnicast(listener.address(), port)
        .onSuccess(
            s -> s.onDatagram((from, data) -> dispatcher.onCall(new Endpoint(from, s), data)));
  }

  private Future<Socket> openPeerSocket(InetAddress wildcard) {
    return factory
        .openForUnicast(wildcard, 0)
        .onSuccess(s -> s.onDatagram((from, data) -> onListedPeer(new Endpoint(from, s), data)));
  }

  /** A socket for listed peers accepts datagrams from them alone. */
  private void onListedPeer(Endpoint from, Buffer datagram) {
    if (recipients.heardListed(from)) {
      dispatcher.deliver(from, datagram);
    }
  }

  /** A node hears itself if it is in its own udp.peers, or has two interfaces on one network. */
  private boolean isOwn(InetSocketAddress from) {
    return interfaces.plan().isLocal(from.getAddress())
        && (sending.stream().anyMatch(group -> group.multicastSender.local().equals(from))
            || peerSockets.open().values().stream()
                .anyMatch(s -> s.local().getPort() == from.getPort()));
  }

  private void onOpenFailed(Object what, Throwable cause) {
    meters.openErrors().increment();
    context.warnOnce(
        "udp open " + what,
        Text.escape("UDP cannot open %s, and keeps trying: %s".formatted(what, cause)));
  }
}
