package dev.earshot.core.node;

import dev.earshot.Diagnostics.InterfaceState;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Picks the address of this node that a neighbour is most likely to reach. */
final class OwnAddress {
  private static final String LITERAL = "\\d{1,3}(\\.\\d{1,3}){3}|\\p{XDigit}*:.*";

  private OwnAddress() {}

  static Optional<InetAddress> among(List<InterfaceState> interfaces) {
    return interfaces.stream()
        .filter(InterfaceState::isUsed)
        .flatMap(state -> state.addresses().stream())
        .flatMap(address -> parse(address).stream())
        .min(
            Comparator.comparing(InetAddress::isLoopbackAddress)
                .thenComparing(InetAddress::isLinkLocalAddress)
                .thenComparing(address -> address instanceof Inet6Address));
  }

  /** Any other text than a literal would have the JDK wait for a name server. */
  private static Optional<InetAddress> parse(String withPrefix) {
    String text = withPrefix.replaceFirst("/\\d+$", "");
    try {
      return text.matches(LITERAL) ? Optional.of(InetAddress.getByName(text)) : Optional.empty();
    } catch (UnknownHostException e) {
      return Optional.empty(); // The interface of its scope has gone.
    }
  }
}
