package dev.earshot.udp.config;

import dev.earshot.spi.Text;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One entry of {@code udp.peers}: a host name or an address, and perhaps a port. */
public record PeerName(String host, OptionalInt port) {
  private static final Pattern WITH_PORT =
      Pattern.compile("(?:\\[(.+:.*)]|([^:]+))(?::(\\d{1,5}))?");
  private static final Pattern NAME = Pattern.compile("(?![\\d.]+$)\\w[\\w.-]{0,252}");
  private static final Pattern SCOPE = Pattern.compile("(?<=:\\p{XDigit}{0,4})%[\\w.-]+$");

  static PeerName parse(String text) {
    Matcher parts = WITH_PORT.matcher(text);
    String host = text;
    OptionalInt port = OptionalInt.empty();
    if (parts.matches()) {
      host = parts.group(1) != null ? parts.group(1) : parts.group(2);
      if (parts.group(3) != null) {
        port = OptionalInt.of(Integer.parseInt(parts.group(3)));
      }
    }
    if (!isHost(host) || port.orElse(1) < 1 || port.orElse(1) > 65535) {
      throw new IllegalArgumentException(
          "expected hosts with commas between, such as 10.0.0.7, hub.example:4000, [fd00::7]:4000; "
              + Text.quote(text)
              + " is none");
    }
    return new PeerName(host, port);
  }

  private static boolean isHost(String host) {
    return NAME.matcher(host).matches()
        || Addresses.parse(SCOPE.matcher(host).replaceFirst(""))
            .filter(address -> !address.isMulticastAddress() && !address.isAnyLocalAddress())
            .isPresent();
  }
}
