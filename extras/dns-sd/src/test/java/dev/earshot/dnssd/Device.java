package dev.earshot.dnssd;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.PTRRecord;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/**
 * Datagrams as a device sends them. A record is written "NAME TTL TYPE DATA", as in a zone file.
 */
final class Device {
  static final int TOP_BIT = 0x8000;

  private Device() {}

  static byte[] response(String... records) {
    Message message = new Message(0);
    message.getHeader().setFlag(Flags.QR);
    for (String text : records) {
      Record data = record(text);
      int dclass = DClass.IN | (data.getType() == Type.PTR ? 0 : TOP_BIT);
      message.addRecord(
          Record.newRecord(data.getName(), data.getType(), dclass, data.getTTL(), rdataOf(data)),
          Section.ANSWER);
    }
    return message.toWire();
  }

  static Message query(String name, int type, int dclass, String... known) {
    Message message = new Message(0);
    message.addRecord(
        Record.newRecord(Name.fromConstantString(name), type, dclass), Section.QUESTION);
    for (String text : known) {
      message.addRecord(record(text), Section.ANSWER);
    }
    return message;
  }

  static Record record(String text) {
    String[] parts = text.split(" ", 4);
    try {
      return Record.fromString(
          Name.fromString(parts[0]),
          Type.value(parts[2]),
          DClass.IN,
          Long.parseLong(parts[1]),
          parts[3],
          Name.root);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The canonical form would put a pointer's target into lower case. */
  private static byte[] rdataOf(Record data) {
    return data instanceof PTRRecord pointer
        ? pointer.getTarget().toWire()
        : data.rdataToWireCanonical();
  }
}
