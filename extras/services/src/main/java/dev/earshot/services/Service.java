package dev.earshot.services;

import static java.util.Objects.requireNonNull;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Text;
import java.net.InetAddress;
import java.util.Collection;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What a node advertises: a name, a TCP port of its host, and attributes. It is immutable. */
public final class Service {
  private static final int NAME_BYTES = 200;

  /** Who may reach the port through the mesh. */
  private enum Access {
    NOBODY,
    ANYBODY,
    VERIFIED
  }

  private final String name;
  private final int port;
  private final Map<String, String> attributes;
  private final @Nullable InetAddress boundTo;
  private final Access access;

  /** Empty for every verified id. */
  private final Set<NodeId> callers;

  private Service(
      String name,
      int port,
      Map<String, String> attributes,
      @Nullable InetAddress boundTo,
      Access access,
      Set<NodeId> callers) {
    this.name = name;
    this.port = port;
    this.attributes = attributes;
    this.boundTo = boundTo;
    this.access = access;
    this.callers = callers;
  }

  /** Returns a service. Its name takes 1 to 200 bytes of UTF-8, and is case-sensitive. */
  public static Service of(String name, int port) {
    if (port < 1 || port > 0xffff) {
      throw new IllegalArgumentException("The port is " + port + "; it must be 1 to 65535");
    }
    return new Service(checkName(name), port, Map.of(), null, Access.NOBODY, Set.of());
  }

  /**
   * Returns this service with an attribute, in place of any under that key. All of them together
   * may take about 4 KiB, or a third of that if they are not letters and digits of ASCII.
   */
  public Service with(String key, String value) {
    Map<String, String> more = new TreeMap<>(attributes);
    more.put(checkKey(key), Limits.text("attribute value", value, Limits.OFFER_VALUE_BYTES));
    return new Service(name, port, Collections.unmodifiableMap(more), boundTo, access, callers);
  }

  /**
   * Returns this service with the one address of this host at which its server listens. The mesh
   * then carries connections only there. Without it, they go to the first address at which the port
   * answers, loopback first.
   */
  public Service boundTo(InetAddress address) {
    return new Service(
        name, port, attributes, address.isAnyLocalAddress() ? null : address, access, callers);
  }

  /**
   * Lets every node of the network connect to the port through this node, also where IP does not
   * lead. The server sees those connections come from its own host, whatever it is bound to and
   * whatever a firewall says. A limit to verified ids stays in force.
   */
  public Service overMesh() {
    return access == Access.NOBODY
        ? new Service(name, port, attributes, boundTo, Access.ANYBODY, callers)
        : this;
  }

  /**
   * Does what {@link #overMesh} does, but only for ids that this node {@linkplain
   * Earshot#isVerified verifies}. Anybody can make up an id that ends in its own key, and such an
   * id is verified. To keep those out, name the callers.
   */
  public Service overMeshForVerified() {
    return new Service(name, port, attributes, boundTo, Access.VERIFIED, callers);
  }

  /** Does what {@link #overMesh} does, but only for these ids, and only if they are verified. */
  public Service overMeshForVerified(Collection<NodeId> callers) {
    if (callers.isEmpty()) {
      throw new IllegalArgumentException("There are no callers; name one at least");
    }
    return new Service(name, port, attributes, boundTo, Access.VERIFIED, Set.copyOf(callers));
  }

  /** Returns the name, in NFC. */
  public String name() {
    return name;
  }

  /** Returns the port on the host of the node that advertises it. */
  public int port() {
    return port;
  }

  /** Returns the attributes, sorted by their keys. */
  public Map<String, String> attributes() {
    return attributes;
  }

  /** Tells whether connections to it are carried through the mesh. */
  public boolean isOverMesh() {
    return access != Access.NOBODY;
  }

  Optional<InetAddress> boundAddress() {
    return Optional.ofNullable(boundTo);
  }

  boolean admits(NodeId caller, Earshot node) {
    return access == Access.ANYBODY
        || (access == Access.VERIFIED
            && node.isVerified(caller)
            && (callers.isEmpty() || callers.contains(caller)));
  }

  static String checkName(String name) {
    return Limits.name("service name", requireNonNull(name, "name"), NAME_BYTES);
  }

  static String checkKey(String key) {
    return Limits.name("attribute key", key, Limits.KEY_BYTES);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Service that
        && name.equals(that.name)
        && port == that.port
        && attributes.equals(that.attributes)
        && Objects.equals(boundTo, that.boundTo)
        && access == that.access
        && callers.equals(that.callers);
  }

  @Override
  public int hashCode() {
    return Objects.hash(name, port, attributes, isOverMesh());
  }

  @Override
  public String toString() {
    return Text.quote(name) + " at port " + port;
  }
}
