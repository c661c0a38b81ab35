package dev.earshot.dnssd.mdns;

import java.net.InetAddress;
import java.net.InetSocketAddress;

/** Sends on one link. A datagram that cannot leave is lost, as on the air. */
public interface Sender {
  Link link();

  /** Tells whether the host's routes would send to that address through this link, as of now. */
  boolean routesTo(InetAddress address);

  void multicast(byte[] datagram);

  void unicast(InetSocketAddress to, byte[] datagram);
}
