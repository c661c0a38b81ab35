package dev.earshot.dnssd.mdns;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import org.xbill.DNS.DNSOutput;
import org.xbill.DNS.Name;

/** Names whose first label is any text. A dot in that label is a character like the others. */
public final class Names {
  public static final Name LOCAL = Name.fromConstantString("local.");
  public static final int LABEL_BYTES = 63;

  private Names() {}

  public static Name child(String label, Name parent) {
    DNSOutput wire = new DNSOutput();
    wire.writeCountedString(label.getBytes(UTF_8));
    wire.writeByteArray(parent.toWire());
    try {
      return new Name(wire.toByteArray());
    } catch (IOException e) {
      throw new IllegalArgumentException("The label does not fit into a name of DNS", e);
    }
  }

  public static String firstLabel(Name name) {
    byte[] counted = name.getLabel(0);
    return new String(counted, 1, counted.length - 1, UTF_8);
  }

  /** The root is its own parent. */
  public static Name parent(Name name) {
    return name.labels() > 1 ? new Name(name, 1) : name;
  }
}
