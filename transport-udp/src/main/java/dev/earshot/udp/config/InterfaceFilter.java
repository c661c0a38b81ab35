package dev.earshot.udp.config;

import dev.earshot.spi.Text;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** The value of {@code udp.interfaces}. With neither names nor subnets it stands for all. */
public record InterfaceFilter(List<String> names, List<Subnet> subnets) {
  private static final String EXPECTED =
      "expected all, or interface names and subnets such as wlan0, 10.0.0.0/8";
  private static final Pattern MEANT_AS_SUBNET = Pattern.compile("[\\d.]+|.*(/|:.*:).*");

  static InterfaceFilter parse(List<String> items) {
    if (items.isEmpty()) {
      throw new IllegalArgumentException(EXPECTED);
    }
    List<String> names = new ArrayList<>();
    List<Subnet> subnets = new ArrayList<>();
    for (String item : items) {
      if (MEANT_AS_SUBNET.matcher(item).matches()) {
        subnets.add(Subnet.parse(item).orElseThrow(() -> bad(item)));
      } else if (!item.equalsIgnoreCase("all")) {
        names.add(item);
      } else if (items.size() > 1) {
        throw new IllegalArgumentException(EXPECTED + ", not both");
      }
    }
    return new InterfaceFilter(List.copyOf(names), List.copyOf(subnets));
  }

  private static IllegalArgumentException bad(String item) {
    return new IllegalArgumentException(EXPECTED + "; " + Text.quote(item) + " is no subnet");
  }

  boolean isAll() {
    return names.isEmpty() && subnets.isEmpty();
  }

  /** Returns those of the interface's addresses that the node may use. */
  List<InetAddress> addressesOf(Nic nic) {
    boolean whole = isAll() || names.contains(nic.name());
    return nic.subnets().stream()
        .map(Subnet::address)
        .filter(address -> whole || subnets.stream().anyMatch(subnet -> subnet.contains(address)))
        .toList();
  }
}
