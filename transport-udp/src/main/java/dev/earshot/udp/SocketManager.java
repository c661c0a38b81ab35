package dev.earshot.udp;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Context;
import dev.earshot.spi.Text;
import dev.earshot.spi.Transport.Receiver;
import dev.earshot.udp.config.InterfaceReport;
import dev.earshot.udp.config.InterfaceScan;
import dev.earshot.udp.config.SocketPlan.UnicastListener;
import dev.earshot.udp.config.UdpSettings;
import dev.earshot.udp.socket.Endpoint;
import dev.earshot.udp.socket.EventLoop;
import dev.earshot.udp.socket.Futures;
import dev.earshot.udp.socket.GroupSockets;
import dev.earshot.udp.socket.Socket;
import dev.earshot.udp.socket.SocketPool;
import dev.earshot.udp.socket.UdpMeters;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Opens and closes a node's sockets as interfaces and listed peers change, and sends on them. Only
 * {@link #broadcast}, {@link #unicast}, {@link #report} and the gauges run off the event loop.
 */
public final class SocketManager {
  private static final long POLL_NANOS = SECONDS.toNanos(1);

  private final Context context;
  private final int port;
  private final UdpMeters meters;
  private final EventLoop loop;
  private final Socket.Factory factory;
  private final InterfaceMonitor interfaces;
  private final Dispatcher dispatcher;
  private final LastBroadcast lastBroadcast = new LastBroadcast();
  private final Recipients recipients;
  private final AddressValidator validator;
  private final PeerResolver resolver;
  private final Groups groups;
  private final ListedPeers listedPeers;
  private final SocketPool<UnicastListener, Socket> unicastListeners =
      new SocketPool<>(this::openUnicastListener, Socket::close, this::onOpenFailed);
  private final CompletableFuture<Boolean> opened = new CompletableFuture<>();
  private CompletableFuture<?> updating = Futures.done();
  private @Nullable InterfaceScan scan;
  private boolean closed;

  /** Nothing opens before the first {@link #onScan}. */
  public SocketManager(Context context, UdpSettings settings, EventLoop loop, Receiver receiver) {
    this.context = context;
    this.loop = loop;
    port = settings.port();
    meters = UdpMeters.of(context);
    factory = new Socket.Factory(loop, meters);
    interfaces = new InterfaceMonitor(context, settings);
    validator = new AddressValidator(loop::nanos);
    recipients = new Recipients(context.beaconInterval(), loop::nanos, meters);
    dispatcher =
        new Dispatcher(
            receiver,
            interfaces,
            validator,
            new CallerAdmission(context, validator, recipients, lastBroadcast),
            new Ipv6Fallback(context.beaconInterval(), loop::nanos),
            lastBroadcast,
            this::isOwn);
    groups = new Groups(factory, context.beaconInterval(), dispatcher, this::onOpenFailed);
    listedPeers = new ListedPeers(factory, recipients, dispatcher, this::onOpenFailed);
    resolver = new PeerResolver(context, settings, meters, () -> loop.execute(this::peersChanged));
    context.gauge("udp.interfaces", () -> groups.sending().size());
    context.gauge("udp.peers", recipients::size);
  }

  /** Completes once the sockets of the first scan are open, or have failed to open. */
  CompletableFuture<?> whenOpened() {
    return opened;
  }

  /** Takes the host's interfaces. The first scan is followed at once, as is any change. */
  public void onScan(InterfaceScan latest) {
    InterfaceScan before = scan;
    scan = latest;
    if (closed) {
      opened.complete(false);
    } else if (before == null) {
      loop.schedule(POLL_NANOS, this::poll);
      updating =
          Futures.done()
              .thenCompose(unused -> update(latest))
              .thenRun(interfaces::warnOfMissingInterfaces)
              .handle(
                  (done, e) -> e == null ? opened.complete(true) : opened.completeExceptionally(e));
    } else if (!before.nics().equals(latest.nics()) && updating.isDone()) {
      updating = update(latest);
    }
  }

  public boolean broadcast(byte[] datagram) {
    List<GroupSockets> targets = groups.sending();
    if (targets.stream().anyMatch(group -> group.multicastSender.delaysBroadcast())
        || recipients.delaysBroadcast()) {
      return false;
    }
    lastBroadcast.set(datagram);
    targets.forEach(group -> group.multicast(datagram));
    recipients.copyToAll(datagram);
    return true;
  }

  /** Sends in the group where the endpoint was heard. Outside one, a broadcast is a unicast. */
  boolean broadcastTo(Endpoint to, byte[] datagram) {
    for (GroupSockets group : groups.sending()) {
      if (to.socket.equals(group.unicastSender) || to.socket.equals(group.multicastSender)) {
        boolean hasRoom = !group.multicastSender.delaysBroadcast();
        if (hasRoom) {
          group.multicast(datagram);
        }
        return hasRoom;
      }
    }
    boolean hasRoom = to.socket.hasRoomForUnicast();
    if (hasRoom) {
      unicast(to, datagram);
    }
    return hasRoom;
  }

  InterfaceReport report() {
    return groups.report();
  }

  public void unicast(Endpoint to, byte[] datagram) {
    if (to.viaGroup == null) {
      validator.whenValidated(to, () -> to.unicast(datagram));
    } else if (validator.isValidatedOrChallenge(to)) {
      to.unicast(datagram);
    } else {
      to.viaGroup.multicast(datagram);
    }
  }

  public CompletableFuture<?> close() {
    closed = true;
    resolver.close();
    return Futures.ended(updating)
        .thenCompose(
            unused ->
                Futures.all(
                    List.of(
                        groups.close(), unicastListeners.update(List.of()), listedPeers.close())))
        // The JDK frees a port only when the loop next asks its selector.
        .thenCompose(unused -> Futures.delay(loop, MILLISECONDS.toNanos(1)));
  }

  private void poll() {
    if (closed) {
      return;
    }
    loop.schedule(POLL_NANOS, this::poll);
    recipients.forgetSilentCallers();
    if (scan != null && updating.isDone()) {
      updating = update(scan);
    }
  }

  private void peersChanged() {
    if (!closed && updating.isDone()) {
      updating = listedPeers.update(resolver.addresses());
    }
  }

  private CompletableFuture<?> update(InterfaceScan latest) {
    interfaces.follow(latest);
    return Futures.all(
        List.of(
            groups.update(),
            unicastListeners.update(interfaces.unicastListeners()),
            listedPeers.update(resolver.addresses())));
  }

  private CompletableFuture<Socket> openUnicastListener(UnicastListener listener) {
    return factory
        .openForUnicast(listener.address(), port)
        .thenApply(
            s -> s.onDatagram((from, data) -> dispatcher.onCall(new Endpoint(from, s), data)));
  }

  /** A node hears itself if it is in its own udp.peers, or has two interfaces on one network. */
  private boolean isOwn(InetSocketAddress from) {
    return interfaces.plan().isLocal(from.getAddress())
        && (groups.sending().stream().anyMatch(group -> group.multicastSender.local().equals(from))
            || listedPeers.callsFrom(from.getPort()));
  }

  private void onOpenFailed(Object what, Throwable cause) {
    meters.openErrors().increment();
    context.warnOnce(
        "udp open " + what,
        Text.escape("UDP cannot open %s, and keeps trying: %s".formatted(what, cause)));
  }
}
