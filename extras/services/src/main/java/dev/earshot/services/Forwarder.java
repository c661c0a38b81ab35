package dev.earshot.services;

import dev.earshot.services.support.Futures;
import dev.earshot.services.tcp.Duplex;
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

/** Ports on 127.0.0.1 whose connections are carried to instances. */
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
              0,
              instance.name(),
              () -> {
                noteUse(instance);
                return tunnelTo(instance);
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
      int port, String name, Supplier<CompletableFuture<List<ServiceInstance>>> listed)
      throws IOException {
    return listen(port, name, () -> listed.get().thenCompose(all -> connectToAny(all, 0)));
  }

  private synchronized void noteUse(InstanceId instance) {
    ports.computeIfPresent(instance, (unused, port) -> port);
  }

  private TcpListener listen(int port, String name, Supplier<CompletableFuture<Duplex>> connect)
      throws IOException {
    return TcpListener.open(
        loop,
        port,
        caller -> {
          var unused =
              connect
                  .get()
                  .whenCompleteAsync(
                      (server, failure) -> {
                        if (failure == null) {
                          var unusedEnd = Splice.join(loop, caller, server);
                        } else {
                          refuse(caller, name, Futures.messageOf(failure));
                        }
                      },
                      loop);
        });
  }

  private void refuse(TcpConnection caller, String name, String reason) {
    problems.warn("Cannot carry a connection to %s. %s".formatted(Text.quote(name), reason));
    caller.abort(reason);
  }

  private CompletableFuture<Duplex> connectToAny(List<ServiceInstance> all, int index) {
    if (all.isEmpty()) {
      return CompletableFuture.failedFuture(new IOException("No healthy instance is known."));
    }
    CompletableFuture<Duplex> attempt = connectTo(all.get(index));
    return index + 1 < Math.min(MAX_TRIES, all.size())
        ? attempt.exceptionallyCompose(failure -> connectToAny(all, index + 1))
        : attempt;
  }

  private CompletableFuture<Duplex> connectTo(ServiceInstance instance) {
    if (instance.service().isOverMesh()) {
      return tunnelTo(instance.id());
    }
    return instance
        .directAddress()
        .thenCompose(
            address ->
                TcpConnection.connect(
                    loop, List.of(address.orElseThrow(instance::unreachable)), CONNECT_TIMEOUT))
        .thenApply(connection -> connection);
  }

  private CompletableFuture<Duplex> tunnelTo(InstanceId instance) {
    return streams
        .open(instance.node(), instance.streamName())
        .thenCompose(Tunnel::awaitConfirmation);
  }
}
