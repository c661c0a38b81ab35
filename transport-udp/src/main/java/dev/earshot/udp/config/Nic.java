package dev.earshot.udp.config;

import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;

/** A network interface that is up, at one moment. Its addresses have numeric scopes. */
public record Nic(String name, int index, Kind kind, List<Subnet> subnets) {
  enum Kind {
    LOOPBACK,
    /** Ethernet, Wi-Fi or a bridge: many hosts, with multicast. */
    SHARED,
    /** A tunnel, a modem, or anything else without multicast. */
    OTHER
  }

  /** Asks the system for its interfaces. */
  public static List<Nic> scan() throws SocketException {
    List<Nic> nics = new ArrayList<>();
    for (NetworkInterface each : NetworkInterface.networkInterfaces().toList()) {
      try {
        if (each.inetAddresses().findAny().isPresent() && each.isUp()) {
          nics.add(of(each));
        }
      } catch (SocketException vanished) {
        // It was deleted since the list was made.
      }
    }
    return nics;
  }

  private static Nic of(NetworkInterface nic) throws SocketException {
    Kind kind = Kind.OTHER;
    if (nic.isLoopback()) {
      kind = Kind.LOOPBACK;
    } else if (nic.supportsMulticast() && !nic.isPointToPoint()) {
      kind = Kind.SHARED;
    }
    int index = nic.getIndex();
    List<Subnet> subnets =
        nic.getInterfaceAddresses().stream()
            .map(
                a ->
                    new Subnet(Addresses.scoped(a.getAddress(), index), a.getNetworkPrefixLength()))
            .toList();
    return new Nic(nic.getName(), index, kind, subnets);
  }
}
