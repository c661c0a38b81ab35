package dev.earshot.dnssd.mdns;

import static java.util.Comparator.comparing;

import java.math.BigInteger;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** A network interface with its addresses, of which it has one at least, the best first. */
public record Link(int index, String name, List<Subnet> subnets) {
  /** Puts first the addresses that most programs can use. Every host comes to the same order. */
  public static final Comparator<InetAddress> BEST_FIRST =
      comparing((InetAddress address) -> address instanceof Inet6Address)
          .thenComparing(InetAddress::isLinkLocalAddress)
          .thenComparing(InetAddress::getAddress, Arrays::compareUnsigned);

  /** An address of this host, with the length of its network's prefix. */
  public record Subnet(InetAddress own, int prefixBits) {
    boolean contains(InetAddress address) {
      int bytes = own.getAddress().length;
      return bytes == address.getAddress().length
          && new BigInteger(1, own.getAddress())
                  .xor(new BigInteger(1, address.getAddress()))
                  .bitLength()
              <= 8 * bytes - prefixBits;
    }
  }

  static Link of(NetworkInterface card) {
    return new Link(
        card.getIndex(),
        card.getName(),
        card.getInterfaceAddresses().stream()
            .map(one -> new Subnet(one.getAddress(), one.getNetworkPrefixLength()))
            .sorted(comparing(Subnet::own, BEST_FIRST))
            .toList());
  }

  /** Returns the address under which this host is best reached here. */
  public InetAddress ownAddress() {
    return subnets.get(0).own();
  }

  public boolean isOwn(InetAddress address) {
    return subnets.stream().anyMatch(subnet -> subnet.own().equals(address));
  }

  public boolean contains(InetAddress address) {
    return subnets.stream().anyMatch(subnet -> subnet.contains(address));
  }

  /** Ties a link-local address of IPv6 to this interface, without which it leads nowhere. */
  public InetAddress scoped(InetAddress address) {
    try {
      return address instanceof Inet6Address
              && (address.isLinkLocalAddress() || address.isMCLinkLocal())
          ? Inet6Address.getByAddress(null, address.getAddress(), index)
          : address;
    } catch (UnknownHostException e) {
      throw new AssertionError("An address has a legal length", e);
    }
  }
}
