package dev.earshot.cli.doctor;

import dev.earshot.spi.KeyText;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A host and a port, written as in {@code udp.peers} and in the diagnostics. */
record HostPort(String host, int port) {
  private static final Pattern WITH_PORT = Pattern.compile("(?:\\[(.+)]|([^:]+))(?::(\\d{1,5}))?");
  private static final Pattern HOST =
      Pattern.compile(
          "\\d{1,3}(\\.\\d{1,3}){3}|(?![\\d.]+$)\\w[\\w.-]*|[\\p{XDigit}.]*(:[\\p{XDigit}.]*){2,7}(%[\\w.-]+)?");

  static HostPort parse(String text, int defaultPort) {
    Matcher parts = WITH_PORT.matcher(text.strip());
    if (!parts.matches()) {
      return new HostPort(text.strip(), defaultPort);
    }
    return new HostPort(
        parts.group(1) != null ? parts.group(1) : parts.group(2),
        parts.group(3) == null ? defaultPort : Integer.parseInt(parts.group(3)));
  }

  /** Refuses what cannot be a host, before any time is spent or a name server is asked. */
  static void check(String text) {
    HostPort target = parse(text, 1);
    if (KeyText.resembles(text)
        || !HOST.matcher(target.host()).matches()
        || target.port() < 1
        || target.port() > 65_535) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a host such as 10.0.0.7, hub.example:4000 or [fd00::7]:4000");
    }
  }

  /** Reads an address from the diagnostics, which always has a port. */
  static HostPort of(String address) {
    return parse(address, 0);
  }

  /** Returns the host's addresses, which for a name takes a look-up; none if that fails. */
  List<InetAddress> addresses() {
    try {
      return List.of(InetAddress.getAllByName(host));
    } catch (UnknownHostException e) {
      return List.of();
    }
  }

  boolean isOnHostOf(HostPort other) {
    return !Collections.disjoint(addresses(), other.addresses());
  }

  boolean isThisHost() {
    return addresses().stream().anyMatch(HostPort::isLocal);
  }

  private static boolean isLocal(InetAddress address) {
    try {
      return address.isLoopbackAddress() || NetworkInterface.getByInetAddress(address) != null;
    } catch (SocketException e) {
      return false;
    }
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
