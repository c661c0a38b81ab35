package dev.earshot.dnssd.mdns;

import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The sockets of one link: one for each family of which it has an address. */
final class LinkSockets implements Sender {
  private static final List<String> GROUPS = List.of("224.0.0.251", "ff02::fb");
  private static final int HOP_LIMIT = 255;
  private static final int BUFFER_BYTES = 1 << 20;

  /**
   * A socket that is bound to the group gets no unicast. So it takes none away from another
   * responder on this host (RFC 6762, 15.1), and hears nothing from beyond the link (11). Only
   * Linux can send from such a socket.
   */
  private static final boolean BINDS_TO_GROUP = "Linux".equals(System.getProperty("os.name"));

  private final Map<InetAddress, DatagramChannel> byGroup = new HashMap<>();
  private Link link;

  LinkSockets(Link link) {
    this.link = link;
  }

  /** Opens them anew, since a socket cannot send once its address has gone. */
  void open(NetworkInterface card, Link now, Selector selector, Object attachment)
      throws IOException {
    close();
    link = now;
    for (String literal : GROUPS) {
      InetAddress group = link.scoped(InetAddress.getAllByName(literal)[0]);
      if (link.subnets().stream().anyMatch(subnet -> isSameFamily(subnet.own(), group))) {
        DatagramChannel channel =
            DatagramChannel.open(
                group instanceof Inet4Address
                    ? StandardProtocolFamily.INET
                    : StandardProtocolFamily.INET6);
        byGroup.put(group, channel);
        channel
            .setOption(StandardSocketOptions.SO_REUSEADDR, true)
            .setOption(StandardSocketOptions.SO_RCVBUF, BUFFER_BYTES)
            .setOption(StandardSocketOptions.SO_SNDBUF, BUFFER_BYTES)
            .setOption(StandardSocketOptions.IP_MULTICAST_IF, card)
            .setOption(StandardSocketOptions.IP_MULTICAST_TTL, HOP_LIMIT)
            .bind(new InetSocketAddress(BINDS_TO_GROUP ? group : null, Packet.PORT))
            .join(group, card);
        channel.configureBlocking(false).register(selector, SelectionKey.OP_READ, attachment);
      }
    }
  }

  /** Tells whether a datagram from there has been sent on this link. */
  boolean accepts(InetSocketAddress from) {
    return BINDS_TO_GROUP || link.contains(from.getAddress());
  }

  @Override
  public Link link() {
    return link;
  }

  /** Connecting a datagram socket sends nothing, and has the system pick a source address. */
  @Override
  public boolean routesTo(InetAddress address) {
    try (DatagramChannel channel = DatagramChannel.open()) {
      channel.connect(new InetSocketAddress(address, Packet.PORT));
      return channel.getLocalAddress() instanceof InetSocketAddress source
          && link.isOwn(source.getAddress());
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public void multicast(byte[] datagram) {
    byGroup.forEach(
        (group, channel) -> send(channel, new InetSocketAddress(group, Packet.PORT), datagram));
  }

  @Override
  public void unicast(InetSocketAddress to, byte[] datagram) {
    byGroup.forEach(
        (group, channel) -> {
          if (isSameFamily(group, to.getAddress())) {
            send(channel, to, datagram);
          }
        });
  }

  void close() {
    for (DatagramChannel channel : byGroup.values()) {
      try {
        channel.close();
      } catch (IOException expected) {
        // The descriptor is freed all the same.
      }
    }
    byGroup.clear();
  }

  private static void send(DatagramChannel channel, InetSocketAddress to, byte[] datagram) {
    try {
      channel.send(ByteBuffer.wrap(datagram), to);
    } catch (IOException expected) {
      // The link is going down, or its address of IPv6 is not confirmed yet.
    }
  }

  private static boolean isSameFamily(InetAddress one, InetAddress other) {
    return (one instanceof Inet4Address) == (other instanceof Inet4Address);
  }
}
