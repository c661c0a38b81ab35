package dev.earshot.services;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Text;
import java.net.InetAddress;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a node advertises: a name, a TCP port, and attributes. It is immutable. */
public final class Service {
  private static final int NAME_BYTES = 200;

  /** Who may reach the port through the mesh. */
  private enum Access {
    NOBODY,
    ANYBODY,
    VERIFIED
  }

  /** Which server it is. */
  private record Server(
      String name,
      int port,
      @Nullable String instanceName,
      @Nullable InetAddress host,
      @Nullable InetAddress boundTo) {}

  private final Server server;
  private final Attributes attributes;
  private final Access access;

  /** Empty for every verified id. */
  private final Set<NodeId> callers;

  private Service(Server server, Attributes attributes, Access access, Set<NodeId> callers) {
    this.server = server;
    this.attributes = attributes;
    this.access = access;
    this.callers = callers;
  }

  /** Returns a service. Its name takes 1 to 200 bytes of UTF-8, and is case-sensitive. */
  public static Service of(String name, int port) {
    if (port < 1 || port > 0xffff) {
      throw new IllegalArgumentException("The port is " + port + "; it must be 1 to 65535");
    }
    Server server = new Server(checkName(name), port, null, null, null);
    return new Service(server, Attributes.NONE, Access.NOBODY, Set.of());
  }

  /**
   * Returns this service with a name by which people tell this instance from others, such as "Front
   * desk". It takes 1 to 200 bytes of UTF-8.
   */
  public Service named(String instanceName) {
    String checked = Limits.name("instance name", instanceName, NAME_BYTES);
    return on(new Server(name(), port(), checked, server.host, server.boundTo));
  }

  /**
   * Returns this service with an attribute, in place of any under that key. All of them together
   * may take about 4 KiB, or a third of that if they are not letters and digits of ASCII.
   */
  public Service with(String key, String value) {
    return withBytes(
        key, Limits.text("attribute value", value, Limits.OFFER_VALUE_BYTES).getBytes(UTF_8));
  }

  /** Does what {@link #with} does, for a value that need not be text. */
  public Service withBytes(String key, byte[] value) {
    return new Service(
        server, attributes.with(checkKey(key), requireNonNull(value, "value")), access, callers);
  }

  /** Does what {@link #with} does, for an attribute that has no value, not even an empty one. */
  public Service withFlag(String key) {
    return new Service(server, attributes.with(checkKey(key), null), access, callers);
  }

  /**
   * Returns this service with the one address of this host at which its server listens. The mesh
   * then carries connections only there. Without it, they go to the first address at which the port
   * answers, loopback first.
   */
  public Service boundTo(InetAddress address) {
    InetAddress bound = address.isAnyLocalAddress() ? null : address;
    return on(new Server(name(), port(), server.instanceName, server.host, bound));
  }

  /**
   * Returns this service as that of another host, such as a printer, for which this node speaks.
   * Callers are told the address, and the mesh carries connections only there. Where several nodes
   * advertise the same name, instance name, host and port, a view lists one of them.
   *
   * @throws IllegalArgumentException if it is a loopback, wildcard or multicast address
   */
  public Service onHost(InetAddress host) {
    if (host.isLoopbackAddress() || host.isAnyLocalAddress() || host.isMulticastAddress()) {
      throw new IllegalArgumentException(host.getHostAddress() + " is not the address of a host");
    }
    return on(new Server(name(), port(), server.instanceName, host, server.boundTo));
  }

  /**
   * Lets every node of the network connect to the port through this node, also where IP does not
   * lead. The server sees those connections come from its own host, whatever it is bound to and
   * whatever a firewall says. A limit to verified ids stays in force.
   */
  public Service overMesh() {
    return access == Access.NOBODY
        ? new Service(server, attributes, Access.ANYBODY, callers)
        : this;
  }

  /**
   * Does what {@link #overMesh} does, but only for ids that this node {@linkplain
   * Earshot#isVerified verifies}. Anybody can make up an id that ends in its own key, and such an
   * id is verified. To keep those out, name the callers.
   */
  public Service overMeshForVerified() {
    return new Service(server, attributes, Access.VERIFIED, callers);
  }

  /** Does what {@link #overMesh} does, but only for these ids, and only if they are verified. */
  public Service overMeshForVerified(Collection<NodeId> callers) {
    if (callers.isEmpty()) {
      throw new IllegalArgumentException("There are no callers; name one at least");
    }
    return new Service(server, attributes, Access.VERIFIED, Set.copyOf(callers));
  }

  /** Returns the name, in NFC. */
  public String name() {
    return server.name;
  }

  /** Returns what {@link #named} was given, in NFC. */
  public Optional<String> instanceName() {
    return Optional.ofNullable(server.instanceName);
  }

  /** Returns what {@link #onHost} was given. It is empty for a server on the node's own host. */
  public Optional<InetAddress> host() {
    return Optional.ofNullable(server.host);
  }

  /** Returns the port on the host of its server. */
  public int port() {
    return server.port;
  }

  /**
   * Returns the attributes, sorted by their keys. A flag has an empty text, and bytes that are no
   * UTF-8 show as U+FFFD.
   */
  public Map<String, String> attributes() {
    return attributes.asText();
  }

  /** Returns the exact value of an attribute. It is empty for a flag and for an unknown key. */
  public Optional<byte[]> bytesOf(String key) {
    return attributes.bytesOf(checkKey(key));
  }

  /** Tells whether connections to it are carried through the mesh. */
  public boolean isOverMesh() {
    return access != Access.NOBODY;
  }

  /** Returns the one address to which the mesh carries connections, if there is one. */
  Optional<InetAddress> serverAddress() {
    return host().or(() -> Optional.ofNullable(server.boundTo));
  }

  boolean differsOnlyInAttributes(Service other) {
    return server.equals(other.server) && access == other.access && callers.equals(other.callers);
  }

  private Service on(Server other) {
    return new Service(other, attributes, access, callers);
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
        && differsOnlyInAttributes(that)
        && attributes.equals(that.attributes);
  }

  @Override
  public int hashCode() {
    return Objects.hash(server, attributes, isOverMesh());
  }

  @Override
  public String toString() {
    return Text.quote(name())
        + instanceName().map(instance -> " " + Text.quote(instance)).orElse("")
        + host().map(host -> " on " + host.getHostAddress()).orElse("")
        + " at port "
        + port();
  }
}
