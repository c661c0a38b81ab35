package dev.earshot.services;

import dev.earshot.Diagnostics.InterfaceState;
import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.services.tcp.Loopback;
import java.io.ByteArrayOutputStream;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The IP addresses of this node's host and of its peers' hosts. A peer is asked when they are
 * needed, so a record never holds an outdated one.
 *
 * <pre>
 * request: empty        answer: (length 1 | address)...
 * </pre>
 */
final class HostAddresses {
  private static final String TOPIC = "earshot.addresses";
  private static final Duration TIMEOUT = Duration.ofSeconds(3);
  private static final int MAX_ADDRESSES = 4;
  private static final String LITERAL = "\\d{1,3}(\\.\\d{1,3}){3}|\\p{XDigit}*:.*";

  /** A snapshot of the node is dear, and a view may ask for hundreds of instances at once. */
  private static final long INTERFACES_HOLD_NANOS = Duration.ofMillis(250).toNanos();

  private final Earshot node;
  private List<InterfaceState> interfaces = List.of();
  private long interfacesReadAt;

  HostAddresses(Earshot node) {
    this.node = node;
    node.messages().onRequest(TOPIC, request -> CompletableFuture.completedFuture(answer()));
  }

  static List<InetSocketAddress> at(int port, List<InetAddress> hosts) {
    return hosts.stream().map(host -> new InetSocketAddress(host, port)).toList();
  }

  /** Returns all at which a server on this host may be bound, the likeliest first. */
  List<InetAddress> ownAndLoopback() {
    return Stream.concat(Loopback.BOTH.stream(), own(state -> true)).distinct().toList();
  }

  /** Tells whether the node runs on IP at all, as it does not in a simulation. */
  boolean usesIp() {
    return !interfaces().isEmpty();
  }

  /**
   * Tells whether to try an address that a node gives for another host. One that means this host or
   * its link is taken only from a node that is near: this one, or a neighbour.
   */
  boolean mayLeadThere(InetAddress host, boolean isNear) {
    List<InetAddress> own = ownAndLoopback();
    if (!host.isLinkLocalAddress()) {
      return isNear || !own.contains(host);
    }
    // One of IPv6 is of no use without its interface, which a record cannot tell.
    return isNear
        && host instanceof Inet4Address
        && own.stream().anyMatch(one -> one instanceof Inet4Address && one.isLinkLocalAddress());
  }

  /**
   * Completes with those of a peer's host that could lead there, or with none. A peer can claim
   * any, so those that mean this host or its link are left out.
   */
  CompletableFuture<List<InetAddress>> askFor(NodeId peer) {
    return node.messages()
        .request(peer, TOPIC, new byte[0], TIMEOUT)
        .thenApply(
            answer -> {
              List<InetAddress> own = ownAndLoopback();
              return decode(ByteBuffer.wrap(answer)).stream()
                  .filter(address -> isRoutable(address) && !own.contains(address))
                  .toList();
            })
        .exceptionally(failure -> List.of());
  }

  private byte[] answer() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    own(InterfaceState::isUsed)
        .filter(HostAddresses::isRoutable)
        .limit(MAX_ADDRESSES)
        .forEach(
            address -> {
              out.write(address.getAddress().length);
              out.writeBytes(address.getAddress());
            });
    return out.toByteArray();
  }

  private static List<InetAddress> decode(ByteBuffer in) {
    List<InetAddress> addresses = new ArrayList<>();
    try {
      while (in.hasRemaining() && addresses.size() < MAX_ADDRESSES) {
        byte[] bytes = new byte[Math.min(in.get() & 0xff, in.remaining())];
        in.get(bytes);
        addresses.add(InetAddress.getByAddress(bytes));
      }
    } catch (UnknownHostException expected) {
      // An address of no known length ends the list.
    }
    return addresses;
  }

  private synchronized List<InterfaceState> interfaces() {
    if (interfaces.isEmpty() || System.nanoTime() - interfacesReadAt > INTERFACES_HOLD_NANOS) {
      interfaces = node.diagnostics().interfaces();
      interfacesReadAt = System.nanoTime();
    }
    return interfaces;
  }

  private Stream<InetAddress> own(Predicate<InterfaceState> which) {
    return interfaces().stream()
        .filter(which)
        .flatMap(state -> state.addresses().stream())
        .flatMap(HostAddresses::parse)
        .sorted(Comparator.comparing(address -> address instanceof Inet6Address));
  }

  /** An app's transport may give other text than a literal, which would go to a name server. */
  static Stream<InetAddress> parse(String withPrefix) {
    String text = withPrefix.replaceFirst("/\\d+$", "");
    try {
      return text.matches(LITERAL) ? Stream.of(InetAddress.getAllByName(text)) : Stream.empty();
    } catch (UnknownHostException e) {
      return Stream.empty(); // The interface of its scope has gone.
    }
  }

  private static boolean isRoutable(InetAddress address) {
    return !address.isLoopbackAddress()
        && !address.isLinkLocalAddress()
        && !address.isAnyLocalAddress()
        && !address.isMulticastAddress();
  }
}
