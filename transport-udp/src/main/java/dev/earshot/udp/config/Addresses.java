package dev.earshot.udp.config;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.regex.Pattern;

/** IP addresses as literals. Nothing here asks a name server. */
public final class Addresses {
  private static final String OCTET = "(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
  private static final Pattern LITERAL =
      Pattern.compile(OCTET + "(\\." + OCTET + "){3}|\\p{XDigit}*:[\\p{XDigit}:.]+");

  private Addresses() {}

  /** Reads a user's text, if it is an address without a scope. */
  public static Optional<InetAddress> parse(String text) {
    try {
      return LITERAL.matcher(text).matches()
          ? Optional.of(InetAddress.getByName(text))
          : Optional.empty();
    } catch (UnknownHostException e) {
      return Optional.empty();
    }
  }

  /** Reads a literal that the system wrote. */
  public static InetAddress of(String literal) {
    try {
      return InetAddress.getByName(literal);
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException(literal, e);
    }
  }

  public static InetAddress v4(int bits) {
    try {
      return InetAddress.getByAddress(ByteBuffer.allocate(4).putInt(bits).array());
    } catch (UnknownHostException e) {
      throw new AssertionError("An address has 4 or 16 bytes", e);
    }
  }

  public static boolean isV6(InetAddress address) {
    return address instanceof Inet6Address;
  }

  public static InetAddress wildcard(boolean v6) {
    return of(v6 ? "::" : "0.0.0.0");
  }

  /**
   * Returns the address with the interface's number as its scope if it needs one, else with none.
   */
  public static InetAddress scoped(InetAddress address, int interfaceIndex) {
    byte[] bytes = address.getAddress();
    try {
      return isV6(address) && (address.isLinkLocalAddress() || address.isMulticastAddress())
          ? Inet6Address.getByAddress(null, bytes, interfaceIndex)
          : InetAddress.getByAddress(bytes);
    } catch (UnknownHostException e) {
      throw new AssertionError("An address has 4 or 16 bytes", e);
    }
  }
}
