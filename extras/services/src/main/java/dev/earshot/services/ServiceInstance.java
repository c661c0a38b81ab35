package dev.earshot.services;

import dev.earshot.NodeId;
import dev.earshot.spi.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A service that one node advertises, as it was when a view listed it. Its distance and its address
 * are those of the time of asking.
 */
public final class ServiceInstance {
  final Listing listing;

  private final Setup setup;
  private final Service service;
  private final boolean isHealthy;

  ServiceInstance(Setup setup, Listing listing, ServiceRecord record) {
    this.setup = setup;
    this.listing = listing;
    service = record.service();
    isHealthy = record.isHealthy();
  }

  /** Returns the node that advertises it. */
  public NodeId node() {
    return listing.id.node();
  }

  /** Returns what is advertised. It does not tell which callers are admitted. */
  public Service service() {
    return service;
  }

  /** Returns the service's name. */
  public String name() {
    return service.name();
  }

  /** Returns the port on its own host. To connect, take {@link #address}. */
  public int port() {
    return service.port();
  }

  /** Returns the service's attributes. */
  public Map<String, String> attributes() {
    return service.attributes();
  }

  /** Tells whether it wants to be called. */
  public boolean isHealthy() {
    return isHealthy;
  }

  /** Returns the distance, if known: 0 on this node and 1 on a neighbour. */
  public OptionalInt hops() {
    return listing.hops();
  }

  /**
   * Returns an address to connect to: the instance's own where IP reaches it, and otherwise, if it
   * is advertised over the mesh, a port on 127.0.0.1 that leads to it.
   *
   * <p>The first call tries the instance's port, and so may wait: a second for each address that
   * does not answer. Later calls return at once.
   *
   * @throws UncheckedIOException if no local port can be opened
   */
  public Optional<InetSocketAddress> address() {
    return listing.direct.find().join().or(this::throughMesh);
  }

  /**
   * Completes with its own address if IP reaches it. From then on {@link #address} does not wait,
   * so code that must not block can call this first.
   */
  public CompletableFuture<Optional<InetSocketAddress>> directAddress() {
    CompletableFuture<Optional<InetSocketAddress>> address = setup.futures.create();
    CompletableFuture<Optional<InetSocketAddress>> search = listing.direct.find();
    if (search.isDone()) {
      address.complete(search.join());
    } else {
      var unused = search.thenAccept(found -> setup.futures.complete(address, found));
    }
    return address;
  }

  /**
   * Returns its {@link #address} with that scheme and no path, as in {@code http://10.0.0.7:8080}.
   *
   * @throws IllegalStateException if neither IP nor the mesh leads to it
   */
  public URI uri(String scheme) {
    InetSocketAddress address = address().orElseThrow(this::unreachable);
    String host = address.getAddress().getHostAddress();
    try {
      return new URI(scheme, null, host, address.getPort(), null, null, null);
    } catch (URISyntaxException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /**
   * Listens at an address of this host, on a free port for 0, and carries each connection to this
   * one instance. Whoever reaches that address can connect, and does so under this node's id.
   * Unless it is loopback, connections go only through the mesh, to this host or to a neighbour.
   *
   * @throws IOException if the port is in use or not allowed
   */
  public Forwarding forward(InetSocketAddress local) throws IOException {
    if (local.isUnresolved()) {
      throw new IllegalArgumentException(Text.quote(local.getHostString()) + " is no address");
    }
    return new Forwarding(
        setup.forwarder.forward(
            local, name(), () -> CompletableFuture.completedFuture(List.of(this))));
  }

  /** Tells whether its node is known to be at that address, and does not merely name it. */
  boolean isAtItsNode(InetAddress address) {
    return service.host().isEmpty()
        && (setup.node.addressOf(node()).equals(Optional.of(address))
            || setup.addresses.ownAndLoopback().contains(address));
  }

  InstanceId id() {
    return listing.id;
  }

  IllegalStateException unreachable() {
    return new IllegalStateException(
        "IP does not reach the service %s, and it is not advertised overMesh().".formatted(this));
  }

  private Optional<InetSocketAddress> throughMesh() {
    try {
      return service.isOverMesh() ? Optional.of(setup.forwarder.portFor(id())) : Optional.empty();
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ServiceInstance that
        && node().equals(that.node())
        && service.equals(that.service)
        && isHealthy == that.isHealthy;
  }

  @Override
  public int hashCode() {
    return Objects.hash(node(), service, isHealthy);
  }

  @Override
  public String toString() {
    return service + " of " + Text.quote(node().value()) + (isHealthy ? "" : " (unhealthy)");
  }
}
