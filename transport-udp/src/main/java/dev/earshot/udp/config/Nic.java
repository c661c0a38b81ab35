package dev.earshot.udp.config;

import java.net.InetAddress;
import java.net.InterfaceAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A network interface that is up, at one moment. Its addresses have numeric scopes. */
public record Nic(String name, int index, Kind kind, List<Subnet> subnets) {
  public enum Kind {
    LOOPBACK,
    /** Ethernet, Wi-Fi or a bridge: many hosts, with multicast. */
    SHARED,
    /** A tunnel, a modem, or anything else without multicast. */
    OTHER
  }

  static Nic of(NetworkInterface nic) throws SocketException {
    Kind kind = Kind.OTHER;
    if (nic.isLoopback()) {
      kind = Kind.LOOPBACK;
    } else if (nic.supportsMulticast() && !nic.isPointToPoint()) {
      kind = Kind.SHARED;
    }
    List<InterfaceAddress> bindings = nic.getInterfaceAddresses();
    List<Subnet> subnets = new ArrayList<>();
    for (InetAddress address : Collections.list(nic.getInetAddresses())) {
      subnets.add(subnetOf(address, nic.getIndex(), bindings));
    }
    return new Nic(nic.getName(), nic.getIndex(), kind, List.copyOf(subnets));
  }

  /**
   * Windows' JDK gives a null in place of an address whose prefix it cannot find. Such an address
   * stands alone in its subnet.
   */
  static Subnet subnetOf(
      InetAddress address, int index, List<@Nullable InterfaceAddress> bindings) {
    int prefix = 8 * address.getAddress().length;
    for (InterfaceAddress binding : bindings) {
      if (binding != null && address.equals(binding.getAddress())) {
        prefix = binding.getNetworkPrefixLength();
      }
    }
    return new Subnet(Addresses.scoped(address, index), prefix);
  }
}
