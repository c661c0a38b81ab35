package dev.earshot.dnssd.mdns;

import java.net.InetSocketAddress;

/** What runs on one link, for as long as that is up. All calls come on one thread. */
public interface LinkHandler {
  long NEVER = Long.MAX_VALUE;

  void onPacket(Packet packet, InetSocketAddress from, long now);

  /** The link's addresses have changed, so it may be another network. */
  void onLinkChanged(long now);

  /** Does what is due, and returns when to be called again. It also follows every other call. */
  long tick(long now);

  void close();
}
