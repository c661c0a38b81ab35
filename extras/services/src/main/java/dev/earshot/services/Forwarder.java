package dev.earshot.services;

import dev.earshot.EarshotException;
import dev.earshot.services.support.Futures;
import dev.earshot.services.tcp.Duplex;
import dev.earshot.services.tcp.Loopback;
import dev.earshot.services.tcp.SelectorLoop;
import dev.earshot.services.tcp.Splice;
import dev.earshot.services.tcp.TcpConnection;
import dev.earshot.services.tcp.TcpListener;
import dev.earshot.services.tcp.Tunnel;
import dev.earshot.spi.Text;
import dev.earshot.streams.Streams;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Local ports whose connections are carried to instances. */
final class Forwarder {
  private static final int MAX_PORTS = 256;
  private static final int MAX_TRIES = 3;
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(3);

  private final SelectorLoop loop;
  private final Streams streams;
  private final ProblemLog problems;

  /**
   * By their last use. A port outlives its instance, since an app may hold the address, and the
   * instance may come back.
   */
  private final Map<InstanceId, TcpListener> ports = new LinkedHashMap<>(16, 0.75f, true);

  Forwarder(SelectorLoop loop, Streams streams, ProblemLog problems) {
    this.loop = loop;
    this.streams = streams;
    this.problems = problems;
  }

  /** Returns the address that leads to this one instance through the mesh. */
  synchronized InetSocketAddress portFor(InstanceId instance) throws IOException {
    TcpListener port = ports.get(instance);
    if (port == null) {
      port =
          listen(
              new InetSocketAddress(Loopback.V4, 0),
              instance.name(),
              () -> {
                noteUse(instance);
                return tunnelTo(instance, true);
              });
      ports.put(instance, port);
      if (ports.size() > MAX_PORTS) {
        Iterator<TcpListener> oldest = ports.values().iterator();
        oldest.next().close();
        oldest.remove();
      }
    }
    return port.address();
  }

  /** Listens on the port, and tries a few of the instances that are listed for each connection. */
  TcpListener forward(
      InetSocketAddress local,
      String name,
      Supplier<CompletableFuture<List<ServiceInstance>>> listed)
      throws IOException {
    boolean isPublic = !local.getAddress().isLoopbackAddress();
    return listen(
        local, name, () -> listed.get().thenCompose(all -> connectToAny(all, 0, isPublic)));
  }

  private synchronized void noteUse(InstanceId instance) {
    ports.computeIfPresent(instance, (unused, port) -> port);
  }

  private TcpListener listen(
      InetSocketAddress local, String name, Supplier<CompletableFuture<Duplex>> connect)
      throws IOException {
    return TcpListener.open(
        loop,
        local,
        caller -> {
          var unused =
              connect
                  .get()
                  .whenCompleteAsync(
                      (server, failure) -> {
                        if (failure == null) {
                          var unusedEnd = Splice.join(loop, caller, server);
                        } else {
                          warn(name, failure);
                          caller.abort("It cannot be carried.");
                        }
                      },
                      loop);
        });
  }

  private void warn(String name, Throwable failure) {
    problems.warn(
        "Cannot carry a connection to %s. %s"
            .formatted(Text.quote(name), Futures.messageOf(failure)));
  }

  private CompletableFuture<Duplex> connectToAny(
      List<ServiceInstance> all, int index, boolean isPublic) {
    if (all.isEmpty()) {
      return CompletableFuture.failedFuture(new IOException("No healthy instance is known."));
    }
    boolean isLast = index + 1 == Math.min(MAX_TRIES, all.size());
    ServiceInstance instance = all.get(index);
    CompletableFuture<Duplex> attempt =
        instance.service().isOverMesh()
            ? tunnelTo(instance.id(), isLast)
            : connectByIp(instance, isPublic);
    return isLast
        ? attempt
        : attempt.exceptionallyCompose(failure -> connectToAny(all, index + 1, isPublic));
  }

  /** A port that others reach must not lead wherever a peer says, or that peer could use it. */
  private CompletableFuture<Duplex> connectByIp(ServiceInstance instance, boolean isPublic) {
    return instance
        .directAddress()
        .thenApply(found -> found.filter(at -> !isPublic || instance.isAtItsNode(at.getAddress())))
        .thenCompose(
            address ->
                TcpConnection.connect(
                    loop, List.of(address.orElseThrow(instance::unreachable)), CONNECT_TIMEOUT))
        .thenApply(connection -> connection);
  }

  /** With no other instance left to try, the caller's bytes need not wait for the confirmation. */
  private CompletableFuture<Duplex> tunnelTo(InstanceId instance, boolean isLastTry) {
    Tunnel tunnel;
    try {
      tunnel = Tunnel.call(streams.openAtOnce(instance.node(), instance.streamName()));
    } catch (EarshotException e) {
      return CompletableFuture.failedFuture(e);
    }
    if (!isLastTry) {
      return tunnel.whenConfirmed();
    }
    var unused =
        tunnel
            .whenConfirmed()
            .whenComplete(
                (confirmed, failure) -> {
                  if (failure != null && !isGivenUp(failure)) {
                    warn(instance.name(), failure);
                  }
                });
    return CompletableFuture.completedFuture(tunnel);
  }

  private static boolean isGivenUp(Throwable failure) {
    return Futures.causeOf(failure) instanceof EarshotException e
        && e.reason() == EarshotException.Reason.CLOSED;
  }
}
