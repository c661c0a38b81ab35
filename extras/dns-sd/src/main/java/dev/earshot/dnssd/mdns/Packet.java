package dev.earshot.dnssd.mdns;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.DClass;
import org.xbill.DNS.DNSInput;
import org.xbill.DNS.Name;
import org.xbill.DNS.PTRRecord;
import org.xbill.DNS.Record;
import org.xbill.DNS.SRVRecord;
import org.xbill.DNS.Type;
import org.xbill.DNS.WireParseException;

/**
 * A message of multicast DNS. It is read record by record, and not as dnsjava's {@code Message},
 * since one record that is malformed or of no use here must not cost the others.
 */
public record Packet(
    int id,
    int flags,
    List<Question> questions,
    List<ResourceRecord> answers,
    List<ResourceRecord> authorities,
    List<ResourceRecord> additionals) {

  public static final int PORT = 5353;

  /** A response, and authoritative. */
  static final int RESPONSE = 0x8400;

  static final int TRUNCATED = 0x0200;

  /** In a question's class it asks for unicast, and in a record's it flushes caches. */
  static final int TOP_BIT = 0x8000;

  private static final int OPCODE_AND_RCODE = 0x780f;

  /** Reads a datagram. It throws if that is cut short, or is no standard query or response. */
  public static Packet parse(byte[] datagram) throws IOException {
    DNSInput in = new DNSInput(datagram);
    int id = in.readU16();
    int flags = in.readU16();
    if ((flags & OPCODE_AND_RCODE) != 0) {
      throw new WireParseException("It has an opcode or a response code");
    }
    int questionCount = in.readU16();
    int answers = in.readU16();
    int authorities = in.readU16();
    int additionals = in.readU16();
    try {
      List<Question> questions = new ArrayList<>();
      for (int i = 0; i < questionCount; i++) {
        Name name = new Name(in);
        int type = in.readU16();
        int dclass = in.readU16();
        if ((dclass & ~TOP_BIT) == DClass.IN || (dclass & ~TOP_BIT) == DClass.ANY) {
          questions.add(new Question(name, type, (dclass & TOP_BIT) != 0));
        }
      }
      return new Packet(
          id,
          flags,
          questions,
          section(datagram, in, answers),
          section(datagram, in, authorities),
          section(datagram, in, additionals));
    } catch (IllegalArgumentException e) {
      throw new WireParseException("A name points outside the datagram", e);
    }
  }

  public boolean isResponse() {
    return (flags & TOP_BIT) != 0;
  }

  /** Returns all that a response states. */
  public List<ResourceRecord> statements() {
    return Stream.concat(answers.stream(), additionals.stream()).toList();
  }

  boolean isTruncated() {
    return (flags & TRUNCATED) != 0;
  }

  private static List<ResourceRecord> section(byte[] datagram, DNSInput in, int count)
      throws IOException {
    List<ResourceRecord> records = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      Name name = new Name(in);
      int type = in.readU16();
      int dclass = in.readU16();
      long ttl = in.readU32();
      int length = in.readU16();
      DNSInput field = new DNSInput(datagram);
      // A jump to the very end is refused, so this one lands on the length.
      field.jump(in.current() - Short.BYTES);
      field.readU16();
      in.readByteArray(length);
      field.setActive(length);
      Record data = (dclass & ~TOP_BIT) == DClass.IN ? dataIfSound(field, name, type) : null;
      if (data != null) {
        records.add(new ResourceRecord(data, ttl, (dclass & TOP_BIT) != 0));
      }
    }
    return records;
  }

  private static @Nullable Record dataIfSound(DNSInput in, Name name, int type) {
    try {
      return data(in, name, type);
    } catch (IOException | IllegalArgumentException malformed) {
      return null;
    }
  }

  /** Only the data of pointers and services may be compressed. */
  private static @Nullable Record data(DNSInput in, Name name, int type) throws IOException {
    return switch (type) {
      case Type.PTR -> new PTRRecord(name, DClass.IN, 0, new Name(in));
      case Type.SRV ->
          new SRVRecord(name, DClass.IN, 0, in.readU16(), in.readU16(), in.readU16(), new Name(in));
      case Type.TXT, Type.A, Type.AAAA ->
          in.remaining() == 0 && type != Type.TXT
              ? null
              : Record.newRecord(
                  name, type, DClass.IN, 0, in.remaining() == 0 ? new byte[1] : in.readByteArray());
      default -> null;
    };
  }
}
