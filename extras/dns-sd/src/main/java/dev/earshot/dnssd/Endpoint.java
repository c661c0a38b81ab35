package dev.earshot.dnssd;

import dev.earshot.dnssd.mdns.Link;
import dev.earshot.services.Forwarding;
import dev.earshot.services.ServiceInstance;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Where clients on one link connect to reach an exported instance. */
final class Endpoint {
  final InetSocketAddress address;

  private final ServiceInstance instance;
  private final @Nullable Forwarding forwarding;

  private Endpoint(
      InetSocketAddress address, ServiceInstance instance, @Nullable Forwarding forwarding) {
    this.address = address;
    this.instance = instance;
    this.forwarding = forwarding;
  }

  /** A port of the bridge listens on this link alone. */
  static Endpoint open(Export export, Link link) throws IOException {
    Optional<InetSocketAddress> own = ownAddress(export, link);
    if (own.isPresent()) {
      return new Endpoint(own.get(), export.instance(), null);
    }
    Forwarding port = export.instance().forward(new InetSocketAddress(link.ownAddress(), 0));
    return new Endpoint(port.address(), export.instance(), port);
  }

  boolean serves(Export export, Link link) {
    Optional<InetSocketAddress> own = ownAddress(export, link);
    return forwarding == null
        ? own.equals(Optional.of(address))
        : own.isEmpty()
            && address.getAddress().equals(link.ownAddress())
            && instance.node().equals(export.instance().node())
            && instance.service().isOverMesh() == export.instance().service().isOverMesh();
  }

  void close() {
    if (forwarding != null) {
      forwarding.close();
    }
  }

  /**
   * Returns the instance's own address, if clients are to use that. Any member can name any other
   * host, so the bridge itself connects to none.
   */
  private static Optional<InetSocketAddress> ownAddress(Export export, Link link) {
    return export.direct().filter(at -> export.isClaimed() || link.contains(at.getAddress()));
  }
}
