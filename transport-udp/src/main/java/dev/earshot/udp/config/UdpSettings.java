package dev.earshot.udp.config;

import dev.earshot.spi.Context;
import dev.earshot.spi.Setting;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.List;

/** The transport's settings. With no group, multicast is off. */
public record UdpSettings(
    int port, List<InetAddress> groups, InterfaceFilter interfaces, List<PeerName> peers) {
  private static final Setting<Integer> PORT = Setting.integer("udp.port", 24865, 1, 65535);
  private static final Setting<List<InetAddress>> GROUP =
      Setting.of("udp.group", "239.255.69.65, ff12::4541", UdpSettings::parseGroups);
  private static final Setting<InterfaceFilter> INTERFACES =
      Setting.of("udp.interfaces", "all", text -> InterfaceFilter.parse(items(text)));
  private static final Setting<List<PeerName>> PEERS =
      Setting.of("udp.peers", "", text -> items(text).stream().map(PeerName::parse).toList());

  public static final Setting<String> SOCKETS =
      Setting.choice("udp.sockets", "auto", "vertx", "jdk");

  public static final List<Setting<?>> ALL = List.of(PORT, GROUP, INTERFACES, PEERS, SOCKETS);

  public static UdpSettings of(Context context) {
    return new UdpSettings(
        context.get(PORT), context.get(GROUP), context.get(INTERFACES), context.get(PEERS));
  }

  static List<InetAddress> parseGroups(String text) {
    if (text.equalsIgnoreCase("none")) {
      return List.of();
    }
    List<String> items = items(text);
    List<InetAddress> groups =
        items.stream()
            .flatMap(item -> Addresses.parse(item).stream())
            .filter(InetAddress::isMulticastAddress)
            .toList();
    long families = groups.stream().map(Addresses::isV6).distinct().count();
    if (items.isEmpty() || families != items.size()) {
      throw new IllegalArgumentException(
          "expected an IPv4 multicast address, an IPv6 one, one of each, or none");
    }
    return groups;
  }

  /** Splits at commas only: the name of an interface may hold spaces. */
  private static List<String> items(String text) {
    return Arrays.stream(text.split(","))
        .map(String::strip)
        .filter(item -> !item.isEmpty())
        .distinct()
        .toList();
  }
}
