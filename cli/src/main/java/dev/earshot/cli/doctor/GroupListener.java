package dev.earshot.cli.doctor;

import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Notes whose multicasts arrive, and sends nothing. The host's own come back through its firewall
 * as a neighbour's would, so their absence shows a firewall even on a host that is alone.
 */
final class GroupListener implements AutoCloseable {
  private static final int MAX_SENDERS = 4_096;
  private static final byte TRANSPORTS_OWN = (byte) 0xeb;

  private final Selector selector = Selector.open();
  private final Set<InetAddress> senders = new HashSet<>();
  private final Set<NetworkInterface> joined = new HashSet<>();

  GroupListener(List<String> interfaces, List<InetAddress> groups, int port) throws IOException {
    for (String name : interfaces) {
      NetworkInterface nic = NetworkInterface.getByName(name);
      if (nic != null && joinAll(nic, groups, port)) {
        joined.add(nic);
      }
    }
  }

  /** Tells whether it listens in every family that the node may use there. */
  private boolean joinAll(NetworkInterface nic, List<InetAddress> groups, int port)
      throws IOException {
    boolean all = true;
    for (InetAddress group : groups) {
      boolean v6 = group instanceof Inet6Address;
      if (nic.inetAddresses().anyMatch(a -> a.getClass() == group.getClass())
          && !(v6 && nic.isLoopback())) {
        all &=
            join(
                nic,
                v6 ? Inet6Address.getByAddress(null, group.getAddress(), nic.getIndex()) : group,
                port);
      }
    }
    return all;
  }

  /** Binds to the group's address so as not to take a node's unicasts. Windows refuses that. */
  private boolean join(NetworkInterface nic, InetAddress group, int port) throws IOException {
    DatagramChannel channel =
        DatagramChannel.open(
            group instanceof Inet6Address
                ? StandardProtocolFamily.INET6
                : StandardProtocolFamily.INET);
    try {
      channel.setOption(StandardSocketOptions.SO_REUSEADDR, true);
      channel.bind(new InetSocketAddress(group, port)).join(group, nic);
      channel.configureBlocking(false).register(selector, SelectionKey.OP_READ);
      return true;
    } catch (IOException refused) {
      channel.close();
      return false;
    }
  }

  void listen(Duration time) throws IOException {
    long end = System.nanoTime() + time.toNanos();
    for (long left = time.toNanos(); left > 0; left = end - System.nanoTime()) {
      selector.select(1 + left / 1_000_000);
      selector.selectedKeys().clear();
      for (SelectionKey key : selector.keys()) {
        drain((DatagramChannel) key.channel());
      }
    }
  }

  /** Reads all that is queued, since after a stall the time for listening may be over. */
  private void drain(DatagramChannel channel) throws IOException {
    ByteBuffer first = ByteBuffer.allocate(1);
    for (int i = 0; i < MAX_SENDERS; i++) {
      if (!(channel.receive(first.clear().put(0, (byte) 0)) instanceof InetSocketAddress sender)) {
        return;
      }
      // An announcement on IPv6 says nothing of the group in which the nodes meet.
      if (first.get(0) != TRANSPORTS_OWN && senders.size() < MAX_SENDERS) {
        senders.add(sender.getAddress());
      }
    }
  }

  /** Returns the interfaces on which none of this host's own multicasts came back. */
  List<String> interfacesWithoutLoopback() {
    return joined.stream()
        .filter(nic -> nic.inetAddresses().noneMatch(senders::contains))
        .map(NetworkInterface::getName)
        .sorted()
        .toList();
  }

  /** Tells whether it has listened, and heard no multicast from that host. */
  boolean missed(HostPort host) {
    return !joined.isEmpty() && host.addresses().stream().noneMatch(senders::contains);
  }

  @Override
  public void close() throws IOException {
    for (SelectionKey key : selector.keys()) {
      key.channel().close();
    }
    selector.close();
  }
}
