package dev.earshot.services;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.services.tcp.Loopback;
import dev.earshot.services.tcp.TcpConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where IP reaches one instance. Being neighbours does not show that: a firewall or an access point
 * may stand between, or the server be bound elsewhere. So an address is proved by a connection,
 * which is closed at once.
 */
final class DirectAddress {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(1);
  private static final long FOUND_HOLDS_NANOS = SECONDS.toNanos(60);
  private static final long MISS_HOLDS_NANOS = SECONDS.toNanos(10);

  private final Setup setup;
  private final InstanceId id;
  private final boolean isOverMesh;
  private final Optional<InetAddress> otherHost;
  private Optional<InetAddress> heardFrom = Optional.empty();
  private @Nullable CompletableFuture<Optional<InetSocketAddress>> result;
  private @Nullable CompletableFuture<Optional<InetSocketAddress>> renewal;
  private long searchedAt;

  DirectAddress(Setup setup, InstanceId id, boolean isOverMesh, Optional<InetAddress> otherHost) {
    this.setup = setup;
    this.id = id;
    this.isOverMesh = isOverMesh;
    this.otherHost = otherHost;
  }

  /** An old result is given while a new one is sought, unless the peer is now heard elsewhere. */
  synchronized CompletableFuture<Optional<InetSocketAddress>> find() {
    Optional<InetAddress> now =
        isOwn() ? Optional.of(Loopback.V4) : setup.node.addressOf(id.node());
    if (renewal != null && renewal.isDone()) {
      result = renewal;
      renewal = null;
    }
    if (result == null || !now.equals(heardFrom)) {
      heardFrom = now;
      renewal = null;
      result = search(now);
    } else if (result.isDone() && renewal == null && isOld(result.join())) {
      renewal = search(now);
    }
    // With no other way, the likeliest address serves better than none: its server may be starting.
    Optional<InetSocketAddress> likeliest =
        now.filter(host -> !isOverMesh)
            .flatMap(host -> otherHost.isEmpty() ? Optional.of(host) : usableOtherHost(true))
            .map(host -> new InetSocketAddress(host, id.port()));
    return result.thenApply(proved -> proved.or(() -> likeliest));
  }

  private boolean isOld(Optional<InetSocketAddress> proved) {
    return System.nanoTime() - searchedAt
        > (proved.isPresent() ? FOUND_HOLDS_NANOS : MISS_HOLDS_NANOS);
  }

  private boolean isOwn() {
    return id.node().equals(setup.node.id());
  }

  private CompletableFuture<Optional<InetSocketAddress>> search(Optional<InetAddress> neighbor) {
    searchedAt = System.nanoTime();
    if (!setup.addresses.usesIp()) {
      return completedFuture(Optional.empty());
    }
    if (otherHost.isPresent()) {
      boolean isNear = neighbor.isPresent();
      return firstOpen(
          usableOtherHost(isNear).filter(host -> isNear || !isOverMesh).stream().toList());
    }
    List<InetAddress> own = setup.addresses.ownAndLoopback();
    if (neighbor.filter(own::contains).isPresent()) {
      return firstOpen(Stream.concat(neighbor.stream(), own.stream()).distinct().toList());
    }
    // Beyond the link, a private address may be another host's. The mesh cannot err so.
    return firstOpen(neighbor.stream().toList())
        .thenCompose(
            found ->
                found.isPresent() || isOverMesh
                    ? completedFuture(found)
                    : setup
                        .addresses
                        .askFor(id.node())
                        .thenCompose(told -> firstOpen(without(neighbor, told))));
  }

  private Optional<InetAddress> usableOtherHost(boolean isNear) {
    return otherHost.filter(host -> setup.addresses.mayLeadThere(host, isNear));
  }

  private static List<InetAddress> without(Optional<InetAddress> tried, List<InetAddress> all) {
    return all.stream().filter(host -> !tried.equals(Optional.of(host))).toList();
  }

  private CompletableFuture<Optional<InetSocketAddress>> firstOpen(List<InetAddress> hosts) {
    if (hosts.isEmpty()) {
      return completedFuture(Optional.empty());
    }
    return TcpConnection.connect(setup.loop, HostAddresses.at(id.port(), hosts), CONNECT_TIMEOUT)
        .thenApplyAsync(
            connection -> {
              connection.close();
              return Optional.of(connection.remote());
            },
            setup.loop)
        .exceptionally(failure -> Optional.empty());
  }
}
