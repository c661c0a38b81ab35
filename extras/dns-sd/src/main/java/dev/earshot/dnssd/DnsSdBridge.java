package dev.earshot.dnssd;

import static java.util.Objects.requireNonNull;

import dev.earshot.Earshot;
import dev.earshot.Subscription;
import dev.earshot.dnssd.mdns.LinkLoop;
import dev.earshot.services.Service;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.SecureRandom;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * Brings the DNS-SD services of this host's links into the mesh, and announces the mesh's services
 * on those links. It follows interfaces as they come and go, logs what it cannot bridge, and ends
 * with its node.
 */
public final class DnsSdBridge implements Subscription {
  private final Bridging bridging;
  private final LinkLoop loop;

  private DnsSdBridge(Bridging bridging, LinkLoop loop) {
    this.bridging = bridging;
    this.loop = loop;
  }

  /** Begins to configure a bridge for that node. */
  public static Builder builder(Earshot node) {
    return new Builder(requireNonNull(node, "node"));
  }

  /**
   * Withdraws what was imported, and says goodbye for what was exported. It waits until that has
   * been sent, so call it before the process ends. Connections that stand go on.
   */
  @Override
  public void close() {
    loop.close();
    bridging.close();
  }

  /** Configures and starts a bridge. A builder is for one thread. */
  public static final class Builder {
    private final Earshot node;
    private final Set<ServiceType> imports = new LinkedHashSet<>();
    private final Set<ExportList.Rule> exports = new LinkedHashSet<>();
    private final Set<String> interfaces = new LinkedHashSet<>();
    private boolean carries;

    private Builder(Earshot node) {
      this.node = node;
    }

    /**
     * Imports the instances of a type, such as {@code _ipp._tcp}. Their service's name is the type,
     * in lower case.
     *
     * @throws IllegalArgumentException if it is no such type
     */
    public Builder importType(String type) {
      imports.add(ServiceType.parse(type));
      return this;
    }

    /**
     * Announces the healthy instances of a service under a type, such as {@code _http._tcp}. Every
     * host on the bridge's links can then connect to them, and does so under this node's id.
     *
     * @throws IllegalArgumentException if the name is no service's, or the type is none of TCP
     */
    public Builder export(String name, String type) {
      ServiceType parsed = ServiceType.parse(type);
      if (!parsed.isTcp()) {
        throw new IllegalArgumentException(
            "The type " + parsed.text() + " cannot be exported: services use TCP");
      }
      exports.add(new ExportList.Rule(Service.of(name, 1).name(), parsed));
      return this;
    }

    /**
     * Lets every node of the network connect to imported devices through this one. It reaches only
     * the announced port, at an address on the link where the announcement was heard.
     */
    public Builder carryToDevices() {
      carries = true;
      return this;
    }

    /**
     * Uses this interface, once it is up. Without any, the bridge uses all that have multicast, but
     * for loopback and point-to-point links.
     */
    public Builder onInterface(String name) {
      interfaces.add(requireNonNull(name, "name"));
      return this;
    }

    /**
     * Starts the bridge, without waiting for any link.
     *
     * @throws IllegalStateException if it has nothing to import or export, or the node is closed
     */
    public DnsSdBridge start() {
      if (imports.isEmpty() && exports.isEmpty()) {
        throw new IllegalStateException("The bridge has nothing to import or export");
      }
      Warnings warnings = new Warnings();
      Bridging.Plan plan =
          new Bridging.Plan(
              Set.copyOf(imports),
              Collections.unmodifiableSet(new LinkedHashSet<>(exports)),
              carries);
      Bridging bridging = new Bridging(node, plan, new SecureRandom(), warnings);
      DnsSdBridge bridge;
      try {
        bridge =
            new DnsSdBridge(
                bridging, new LinkLoop(Set.copyOf(interfaces), bridging::runOn, warnings));
      } catch (IOException e) {
        throw new UncheckedIOException("Cannot start the bridge: " + e.getMessage(), e);
      }
      bridge.loop.start();
      try {
        bridging.start(bridge.loop::wake);
      } catch (RuntimeException e) {
        bridge.close();
        throw e;
      }
      var unused = node.whenClosed().thenRun(bridge::close);
      return bridge;
    }
  }
}
