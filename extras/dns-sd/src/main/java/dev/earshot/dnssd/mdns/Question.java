package dev.earshot.dnssd.mdns;

import org.xbill.DNS.Name;

/** One question of a query. Its asker may prefer the answer by unicast (RFC 6762, 5.4). */
public record Question(Name name, int type, boolean prefersUnicast) {
  public Question(Name name, int type) {
    this(name, type, false);
  }
}
