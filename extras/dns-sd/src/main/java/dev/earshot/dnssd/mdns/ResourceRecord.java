package dev.earshot.dnssd.mdns;

import org.xbill.DNS.Record;
import org.xbill.DNS.Type;

/**
 * A record as it stands in a packet. dnsjava's records are equal whatever their TTL, so this one
 * counts.
 *
 * @param flushes tells caches to drop other records of that name and type (RFC 6762, 10.2)
 */
public record ResourceRecord(Record data, long ttlSeconds, boolean flushes) {
  /** Of DNS-SD's records, only pointers are shared among responders. */
  static ResourceRecord answer(Record data) {
    return new ResourceRecord(data, data.getTTL(), data.getType() != Type.PTR);
  }

  static ResourceRecord goodbye(Record data) {
    return new ResourceRecord(data, 0, false);
  }

  public boolean isGoodbye() {
    return ttlSeconds == 0;
  }
}
