package dev.earshot.cli.doctor;

import dev.earshot.Diagnostics.InterfaceState;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What this host's own routes and tables show to be in the way. To find it out sends nothing.
 *
 * @param strayRoutes the neighbours whose route leads through an interface that the node does not
 *     use, each with that interface's name
 * @param unresolved the neighbours that did not answer ARP
 * @param reversePathDrops how many packets the reverse-path filter dropped while the node listened
 */
record Obstacles(
    Map<HostPort, String> strayRoutes, Set<HostPort> unresolved, long reversePathDrops) {
  static final Obstacles NONE = new Obstacles(Map.of(), Set.of(), 0);

  static Obstacles find(List<HostPort> neighbors, List<InterfaceState> nics, long dropsBefore) {
    Map<HostPort, String> strayRoutes = new HashMap<>();
    Set<HostPort> unresolved = new HashSet<>();
    for (HostPort neighbor : neighbors) {
      for (InetAddress address : neighbor.addresses()) {
        String exit = exitTo(new InetSocketAddress(address, neighbor.port()));
        if (exit != null && nics.stream().noneMatch(n -> n.isUsed() && n.name().equals(exit))) {
          strayRoutes.put(neighbor, exit);
        } else if (LinuxTables.arp(address) == LinuxTables.Arp.UNANSWERED) {
          unresolved.add(neighbor);
        }
      }
    }
    return new Obstacles(strayRoutes, unresolved, LinuxTables.reversePathDrops() - dropsBefore);
  }

  /** Connecting a UDP socket makes the system choose the route, and so a source address. */
  private static @Nullable String exitTo(InetSocketAddress target) {
    try (DatagramSocket socket = new DatagramSocket()) {
      socket.connect(target);
      NetworkInterface nic = NetworkInterface.getByInetAddress(socket.getLocalAddress());
      return nic == null ? null : nic.getName();
    } catch (IOException noRoute) {
      return null;
    }
  }
}
