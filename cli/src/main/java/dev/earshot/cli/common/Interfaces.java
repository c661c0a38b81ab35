package dev.earshot.cli.common;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.earshot.Diagnostics;
import dev.earshot.Diagnostics.InterfaceState;
import java.io.IOException;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Adds to a node's interfaces those that it never sees: they are down, or have no address. */
public final class Interfaces {
  private Interfaces() {}

  public static List<InterfaceState> all(Diagnostics node) {
    if (!"udp".equals(node.settings().get("transport"))) {
      return node.interfaces();
    }
    Map<String, InterfaceState> all = new LinkedHashMap<>();
    node.interfaces().forEach(state -> all.put(state.name(), state));
    for (NetworkInterface nic : knownToJava()) {
      List<String> addresses =
          nic.getInterfaceAddresses().stream()
              .filter(Objects::nonNull) // Windows' JDK gives null for an address without a prefix.
              .map(a -> a.getAddress().getHostAddress() + "/" + a.getNetworkPrefixLength())
              .toList();
      all.putIfAbsent(nic.getName(), unseen(nic.getName(), addresses));
    }
    knownToLinux().forEach(name -> all.putIfAbsent(name, unseen(name, List.of())));
    return List.copyOf(all.values());
  }

  static boolean isAnyUp() {
    try {
      for (NetworkInterface nic : knownToJava()) {
        if (nic.isUp() && nic.inetAddresses().findAny().isPresent()) {
          return true;
        }
      }
    } catch (SocketException expected) {
      // One was deleted meanwhile.
    }
    return false;
  }

  private static InterfaceState unseen(String name, List<String> addresses) {
    String why = addresses.isEmpty() ? "it has no address" : "it is down, or has no carrier";
    return InterfaceState.of(name, addresses, false, why);
  }

  private static List<NetworkInterface> knownToJava() {
    try {
      return NetworkInterface.networkInterfaces().toList();
    } catch (SocketException none) {
      return List.of();
    }
  }

  /** Java leaves out an interface without an address. */
  private static List<String> knownToLinux() {
    try {
      return Files.readAllLines(Path.of("/proc/net/dev"), ISO_8859_1).stream()
          .filter(line -> line.contains(":"))
          .map(line -> line.substring(0, line.indexOf(':')).strip())
          .toList();
    } catch (IOException notLinux) {
      return List.of();
    }
  }
}
