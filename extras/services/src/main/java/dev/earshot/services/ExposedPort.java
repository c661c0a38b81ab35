package dev.earshot.services;

import dev.earshot.Subscription;
import dev.earshot.services.support.Futures;
import dev.earshot.services.tcp.Splice;
import dev.earshot.services.tcp.TcpConnection;
import dev.earshot.services.tcp.Tunnel;
import dev.earshot.spi.Text;
import dev.earshot.streams.MeshStream;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Joins the streams for one advertised service to the port of its server. */
final class ExposedPort {
  /** A server whose backlog is full takes the connection on a later try of the system. */
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);

  private final Setup setup;
  private final Service service;
  private final CompletableFuture<Void> drained;
  private Subscription accepting = () -> {};
  private int connections;
  private boolean isClosed;

  private ExposedPort(Setup setup, Service service) {
    this.setup = setup;
    this.service = service;
    drained = setup.futures.create();
  }

  /** Accepts nothing unless the service is advertised over the mesh. */
  static ExposedPort open(Setup setup, Service service) {
    ExposedPort port = new ExposedPort(setup, service);
    if (service.isOverMesh()) {
      String name = InstanceId.of(setup.node.id(), service).streamName();
      port.accepting = setup.streams.accept(name, port::onStream);
    }
    return port;
  }

  CompletableFuture<Void> whenDrained() {
    return drained.copy();
  }

  void close() {
    accepting.close();
    synchronized (this) {
      isClosed = true;
      count(0);
    }
  }

  private void onStream(MeshStream stream) {
    if (!service.admits(stream.peer(), setup.node)) {
      String caller = Text.quote(stream.peer().value());
      setup.problems.warn(
          "Refused %s, which is no verified caller of %s.".formatted(caller, service));
      stream.abort("The service is only for verified callers, and " + caller + " is none.");
      return;
    }
    count(1);
    List<InetSocketAddress> ways =
        HostAddresses.at(
            service.port(),
            service.serverAddress().map(List::of).orElseGet(setup.addresses::ownAndLoopback));
    CompletableFuture<Void> answered =
        TcpConnection.connect(setup.loop, ways, CONNECT_TIMEOUT)
            .whenComplete((server, failure) -> refuseIf(failure, stream))
            .thenComposeAsync(
                server -> Splice.join(setup.loop, Tunnel.confirm(stream), server), setup.loop);
    // A splice ends without a word when the node closes, but its stream does not.
    var unused =
        CompletableFuture.anyOf(answered, stream.whenClosed())
            .whenComplete((done, failure) -> count(-1));
  }

  private void refuseIf(@Nullable Throwable failure, MeshStream stream) {
    if (failure != null) {
      String reason =
          "Nothing listens behind %s: %s".formatted(service, Futures.messageOf(failure));
      setup.problems.warn(reason);
      stream.abort(reason);
    }
  }

  private synchronized void count(int change) {
    connections += change;
    if (isClosed && connections == 0) {
      setup.futures.complete(drained, null);
    }
  }
}
