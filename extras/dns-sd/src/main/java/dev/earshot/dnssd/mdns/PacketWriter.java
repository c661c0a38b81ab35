package dev.earshot.dnssd.mdns;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.xbill.DNS.Compression;
import org.xbill.DNS.DClass;
import org.xbill.DNS.DNSOutput;
import org.xbill.DNS.PTRRecord;
import org.xbill.DNS.Record;

/** Packs questions and records into as few datagrams as they need, and keeps each part whole. */
final class PacketWriter {
  /** No link of IPv6 has to fragment this. */
  static final int MAX_BYTES = 1_232;

  private final int flags;
  private final List<byte[]> datagrams = new ArrayList<>();
  private Packet current;

  private PacketWriter(int flags) {
    this.flags = flags;
    current = empty();
  }

  static PacketWriter forQueries() {
    return new PacketWriter(0);
  }

  static PacketWriter forResponses() {
    return new PacketWriter(Packet.RESPONSE);
  }

  /** Adds a question, and for a probe the records that it proposes. */
  void ask(Question question, List<ResourceRecord> proposed) {
    add(new Packet(0, flags, List.of(question), List.of(), proposed, List.of()), 0);
  }

  /** Known answers come after all questions. A datagram that they outgrow says that more follow. */
  void know(ResourceRecord known) {
    add(new Packet(0, flags, List.of(), List.of(known), List.of(), List.of()), Packet.TRUNCATED);
  }

  /** A record that is too large for one frame goes alone (RFC 6762, 17). */
  void answer(List<ResourceRecord> answers, List<ResourceRecord> additionals) {
    Packet part = new Packet(0, flags, List.of(), answers, List.of(), additionals);
    if (part.statements().size() > 1 && encode(part, 0).length > MAX_BYTES) {
      part.statements().forEach(record -> answer(List.of(record), List.of()));
    } else {
      add(part, 0);
    }
  }

  List<byte[]> finish() {
    flush(0);
    return datagrams;
  }

  static byte[] encode(Packet packet, int moreFlags) {
    DNSOutput out = new DNSOutput(MAX_BYTES);
    Compression compression = new Compression();
    List<List<ResourceRecord>> sections =
        List.of(packet.answers(), packet.authorities(), packet.additionals());
    out.writeU16(packet.id());
    out.writeU16(packet.flags() | moreFlags);
    out.writeU16(packet.questions().size());
    sections.forEach(section -> out.writeU16(section.size()));
    for (Question question : packet.questions()) {
      question.name().toWire(out, compression);
      out.writeU16(question.type());
      out.writeU16(DClass.IN | (question.prefersUnicast() ? Packet.TOP_BIT : 0));
    }
    sections.forEach(section -> section.forEach(record -> write(record, out, compression)));
    return out.toByteArray();
  }

  private static void write(ResourceRecord record, DNSOutput out, Compression compression) {
    Record data = record.data();
    data.getName().toWire(out, compression);
    out.writeU16(data.getType());
    out.writeU16(DClass.IN | (record.flushes() ? Packet.TOP_BIT : 0));
    out.writeU32(record.ttlSeconds());
    int lengthAt = out.current();
    out.writeU16(0);
    if (data instanceof PTRRecord pointer) {
      pointer.getTarget().toWire(out, compression);
    } else {
      out.writeByteArray(data.rdataToWireCanonical());
    }
    out.writeU16At(out.current() - lengthAt - 2, lengthAt);
  }

  private void add(Packet part, int flagsIfFull) {
    Packet both =
        new Packet(
            0,
            flags,
            join(current.questions(), part.questions()),
            join(current.answers(), part.answers()),
            join(current.authorities(), part.authorities()),
            join(current.additionals(), part.additionals()));
    if (encode(both, 0).length <= MAX_BYTES) {
      current = both;
    } else {
      flush(flagsIfFull);
      current = part;
    }
  }

  private void flush(int moreFlags) {
    if (!current.questions().isEmpty() || !current.answers().isEmpty()) {
      datagrams.add(encode(current, moreFlags));
      current = empty();
    }
  }

  private Packet empty() {
    return new Packet(0, flags, List.of(), List.of(), List.of(), List.of());
  }

  private static <T> List<T> join(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
