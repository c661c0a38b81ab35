package dev.earshot.dnssd.mdns;

import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.util.List;
import org.xbill.DNS.DClass;
import org.xbill.DNS.NSECRecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.PTRRecord;
import org.xbill.DNS.Record;
import org.xbill.DNS.SRVRecord;
import org.xbill.DNS.Type;

/** The records of one instance that this host announces, on a host name of its own. */
public record Announcement(PTRRecord pointer, SRVRecord service, Record text, Record address) {
  /** The times that RFC 6762, 10 recommends for records with a host name, and for the others. */
  private static final long HOST_TTL = 120;

  static final long OTHER_TTL = 4_500;

  public static Announcement of(Name name, Name host, InetSocketAddress at, byte[] textData) {
    int addressType = at.getAddress() instanceof Inet4Address ? Type.A : Type.AAAA;
    return new Announcement(
        new PTRRecord(Names.parent(name), DClass.IN, OTHER_TTL, name),
        new SRVRecord(name, DClass.IN, HOST_TTL, 0, 0, at.getPort(), host),
        Record.newRecord(name, Type.TXT, DClass.IN, OTHER_TTL, textData),
        Record.newRecord(host, addressType, DClass.IN, HOST_TTL, at.getAddress().getAddress()));
  }

  public Name name() {
    return service.getName();
  }

  Name host() {
    return service.getTarget();
  }

  List<Record> records() {
    return List.of(pointer, service, text, address);
  }

  /** Returns the record that tells which types its name or its host's has (RFC 6762, 6.1). */
  Record typesOf(Name name) {
    int[] types =
        name.equals(host()) ? new int[] {address.getType()} : new int[] {Type.TXT, Type.SRV};
    return new NSECRecord(name, DClass.IN, HOST_TTL, name, types);
  }

  /** Returns what the asker of that record would ask for next (RFC 6763, 12). */
  List<Record> additionalsTo(Record answer) {
    return switch (answer.getType()) {
      case Type.PTR -> List.of(service, text, address, typesOf(host()));
      case Type.SRV -> List.of(address, typesOf(host()));
      case Type.A, Type.AAAA -> List.of(typesOf(host()));
      default -> List.of();
    };
  }
}
