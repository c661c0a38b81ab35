package dev.earshot.services.tcp;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;

/** The loopback addresses of both families, whichever the JVM prefers. */
public final class Loopback {
  public static final InetAddress V4 = of("127.0.0.1");
  public static final List<InetAddress> BOTH = List.of(V4, of("::1"));

  private Loopback() {}

  @SuppressWarnings("AddressSelection") // A literal has only one address.
  private static InetAddress of(String literal) {
    try {
      return InetAddress.getByName(literal);
    } catch (UnknownHostException e) {
      throw new AssertionError(e);
    }
  }
}
