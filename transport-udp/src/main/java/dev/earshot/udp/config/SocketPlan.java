package dev.earshot.udp.config;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;

/** Which sockets the transport should have on the interfaces that are up. It opens none. */
public record SocketPlan(UdpSettings settings, List<Nic> nics) {
  /** A host full of containers has hundreds of interfaces. Those with IPv4 are used first. */
  public static final int MAX_INTERFACES = 64;

  /** One group on one interface. When any part of it changes, its sockets are opened anew. */
  public record Membership(String nic, int index, InetAddress source, InetAddress group) {
    @Override
    public String toString() {
      return "multicast on %s (%s)".formatted(nic, source.getHostAddress());
    }
  }

  /** The configured port on one address, for nodes that have this host in udp.peers. */
  public record UnicastListener(InetAddress address, int index) {
    @Override
    public String toString() {
      return "udp.port on " + address.getHostAddress();
    }
  }

  /** Returns the interfaces that the settings allow, however many. */
  public List<Nic> allowed() {
    return nics.stream()
        .filter(nic -> !settings.interfaces().addressesOf(nic).isEmpty())
        .sorted(Comparator.comparing(SocketPlan::lacksV4).thenComparing(Nic::index))
        .toList();
  }

  public List<UnicastListener> unicastListeners() {
    List<UnicastListener> unicastListeners = new ArrayList<>();
    for (Nic nic : used()) {
      settings
          .interfaces()
          .addressesOf(nic)
          .forEach(a -> unicastListeners.add(new UnicastListener(a, nic.index())));
    }
    return unicastListeners;
  }

  public List<Membership> memberships() {
    List<Membership> memberships = new ArrayList<>();
    for (Nic nic : used()) {
      for (InetAddress group : settings.groups()) {
        boolean v6 = Addresses.isV6(group);
        if (multicastsOn(nic, v6)) {
          InetAddress scoped = Addresses.scoped(group, nic.index());
          // Prefer a link-local source in IPv6, where it never changes, and avoid it in IPv4.
          settings.interfaces().addressesOf(nic).stream()
              .filter(address -> Addresses.isV6(address) == v6)
              .min(
                  Comparator.comparing((InetAddress address) -> address.isLinkLocalAddress() != v6)
                      .thenComparing(InetAddress::getHostAddress))
              .ifPresent(a -> memberships.add(new Membership(nic.name(), nic.index(), a, scoped)));
        }
      }
    }
    return memberships;
  }

  /**
   * Tells whether the node sends to this group, or only listens because another of the open ones
   * reaches the same nodes: IPv4 stands in for IPv6, and any interface for loopback.
   */
  public boolean sendsOn(Membership membership, Collection<Membership> open) {
    if (membership.source().isLoopbackAddress()) {
      return !settings.interfaces().isAll()
          || open.stream().allMatch(other -> other.source().isLoopbackAddress());
    }
    return !Addresses.isV6(membership.group())
        || open.stream()
            .filter(other -> other.index() == membership.index())
            // The JDK names an interface by its IPv4 address, so a shared one may mean another.
            .noneMatch(other -> !Addresses.isV6(other.group()) && owners(other.source()) == 1);
  }

  /**
   * Tells whether a unicast to this neighbour would leave by the interface that heard it. It would
   * not if the neighbour is outside that interface's subnets, or as well inside another's.
   */
  public boolean routesThrough(int index, InetAddress neighbor) {
    if ((Addresses.isV6(neighbor) && neighbor.isLinkLocalAddress()) || isLocal(neighbor)) {
      return true;
    }
    int here = -1;
    int elsewhere = -1;
    for (Nic nic : nics) {
      for (Subnet subnet : nic.subnets()) {
        if (subnet.contains(neighbor) && nic.index() == index) {
          here = Math.max(here, subnet.prefix());
        } else if (subnet.contains(neighbor)) {
          elsewhere = Math.max(elsewhere, subnet.prefix());
        }
      }
    }
    return here > elsewhere;
  }

  public boolean isLocal(InetAddress address) {
    return owners(address) > 0;
  }

  private int owners(InetAddress address) {
    int owners = 0;
    for (Nic nic : nics) {
      for (Subnet subnet : nic.subnets()) {
        owners += subnet.address().equals(address) ? 1 : 0;
      }
    }
    return owners;
  }

  private List<Nic> used() {
    return allowed().stream().limit(MAX_INTERFACES).toList();
  }

  private boolean multicastsOn(Nic nic, boolean v6) {
    return switch (nic.kind()) {
      case SHARED -> true;
      case LOOPBACK -> !v6;
      case OTHER -> !settings.interfaces().isAll();
    };
  }

  private static boolean lacksV4(Nic nic) {
    return nic.subnets().stream().map(Subnet::address).allMatch(Addresses::isV6);
  }
}
