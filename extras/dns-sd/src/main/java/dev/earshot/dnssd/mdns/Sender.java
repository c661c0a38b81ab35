package dev.earshot.dnssd.mdns;

import java.net.InetSocketAddress;

/** Sends on one link. A datagram that cannot leave is lost, as on the air. */
public interface Sender {
  Link link();

  void multicast(byte[] datagram);

  void unicast(InetSocketAddress to, byte[] datagram);
}
