package dev.earshot.dnssd;

import dev.earshot.dnssd.mdns.LinkHandler;
import dev.earshot.dnssd.mdns.Packet;
import java.net.InetSocketAddress;
import java.util.List;

/** The browser and the exporter of one link, or the one of them that is needed. */
record BridgedLink(List<LinkHandler> parts) implements LinkHandler {
  @Override
  public void onPacket(Packet packet, InetSocketAddress from, long now) {
    parts.forEach(part -> part.onPacket(packet, from, now));
  }

  @Override
  public void onLinkChanged(long now) {
    parts.forEach(part -> part.onLinkChanged(now));
  }

  @Override
  public long tick(long now) {
    return parts.stream().mapToLong(part -> part.tick(now)).min().orElse(NEVER);
  }

  @Override
  public void close() {
    parts.forEach(LinkHandler::close);
  }
}
