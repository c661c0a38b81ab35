package dev.earshot.udp.config;

import java.net.InetAddress;
import java.util.Optional;

/** An address, and how many of its leading bits name its network. */
public record Subnet(InetAddress address, int prefix) {
  /** Reads {@code 10.0.0.0/8}, or an address as the subnet that holds it alone. */
  static Optional<Subnet> parse(String text) {
    String[] parts = text.split("/", 2);
    if (parts.length == 2 && !parts[1].matches("\\d{1,3}")) {
      return Optional.empty();
    }
    return Addresses.parse(parts[0])
        .map(
            address ->
                new Subnet(address, parts.length == 2 ? Integer.parseInt(parts[1]) : bits(address)))
        .filter(subnet -> subnet.prefix <= bits(subnet.address));
  }

  boolean contains(InetAddress other) {
    byte[] ours = address.getAddress();
    byte[] theirs = other.getAddress();
    if (ours.length != theirs.length) {
      return false;
    }
    for (int i = 0; i < ours.length && 8 * i < prefix; i++) {
      int mask = (0xff00 >> Math.min(8, prefix - 8 * i)) & 0xff;
      if (((ours[i] ^ theirs[i]) & mask) != 0) {
        return false;
      }
    }
    return true;
  }

  private static int bits(InetAddress address) {
    return 8 * address.getAddress().length;
  }
}
