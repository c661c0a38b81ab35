package dev.earshot.dnssd;

import dev.earshot.dnssd.mdns.Link;
import dev.earshot.dnssd.mdns.LinkHandler;
import dev.earshot.dnssd.mdns.Packet;
import dev.earshot.dnssd.mdns.Sender;
import dev.earshot.testkit.TestNetwork;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.SplittableRandom;
import org.xbill.DNS.Message;

/**
 * The link 10.0.0.0/24 in the virtual time of a mesh. Bridges run on it, and the test plays the
 * devices with dnsjava's own messages. A bridge's ports listen on loopback.
 */
final class VirtualLink implements AutoCloseable {
  static final InetSocketAddress DEVICE = new InetSocketAddress(address("10.0.0.9"), Packet.PORT);
  private static final int STEP_MILLIS = 50;

  /** A datagram of a bridge. It has no addressee if it was multicast. */
  @SuppressWarnings("ArrayRecordComponent") // None is compared.
  record Sent(long at, InetSocketAddress from, InetSocketAddress to, byte[] bytes) {
    Message message() {
      try {
        return new Message(bytes);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  final List<Sent> sent = new ArrayList<>();
  final List<String> warnings = new ArrayList<>();
  final Map<String, LinkHandler> bridges = new LinkedHashMap<>();

  /** Addresses of the subnet to which the hosts route through another interface. */
  final List<InetAddress> routedElsewhere = new ArrayList<>();

  long now;

  private final TestNetwork net;
  private final Queue<Sent> underWay = new ArrayDeque<>();
  private final List<LinkHandler> all = new ArrayList<>();

  VirtualLink(TestNetwork net) {
    this.net = net;
  }

  static InetAddress address(String literal) {
    try {
      return InetAddress.getAllByName(literal)[0];
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Starts a bridge on that node. The first has the address 10.0.0.1, and so on. */
  void bridge(String node, Bridging.Plan plan) {
    InetSocketAddress own =
        new InetSocketAddress(address("10.0.0." + (all.size() + 1)), Packet.PORT);
    Link link =
        new Link(
            1,
            "lan",
            List.of(
                new Link.Subnet(address("127.0.0.1"), 32), new Link.Subnet(own.getAddress(), 24)));
    Bridging bridging =
        new Bridging(net.node(node), plan, new SplittableRandom(all.size()), warnings::add);
    bridging.start(() -> {});
    LinkHandler handler =
        bridging.runOn(
            new Sender() {
              @Override
              public Link link() {
                return link;
              }

              @Override
              public boolean routesTo(InetAddress address) {
                return !routedElsewhere.contains(address);
              }

              @Override
              public void multicast(byte[] datagram) {
                unicast(null, datagram);
                underWay.add(sent.get(sent.size() - 1));
              }

              @Override
              public void unicast(InetSocketAddress to, byte[] datagram) {
                sent.add(new Sent(now, own, to, datagram));
              }
            });
    bridges.put(node, handler);
    all.add(handler);
  }

  void send(InetSocketAddress from, byte[] datagram) {
    underWay.add(new Sent(now, from, null, datagram));
  }

  void run(double seconds) {
    for (long end = now + (long) (1_000 * seconds); now < end; now += STEP_MILLIS) {
      net.run(STEP_MILLIS / 1e3);
      bridges.values().forEach(bridge -> bridge.tick(now));
      for (Sent next = underWay.poll(); next != null; next = underWay.poll()) {
        deliver(next);
      }
    }
  }

  @Override
  public void close() {
    all.forEach(LinkHandler::close);
  }

  private void deliver(Sent datagram) {
    try {
      Packet packet = Packet.parse(datagram.bytes);
      bridges.values().forEach(bridge -> bridge.onPacket(packet, datagram.from, now));
    } catch (IOException expected) {
      // The loop drops it too.
    }
  }
}
