package dev.earshot.udp.config;

import dev.earshot.Diagnostics.InterfaceState;
import dev.earshot.udp.config.SocketPlan.Membership;
import java.util.Comparator;
import java.util.List;
import java.util.Set;

/** Says for each interface whether the node multicasts on it, and if not, why. */
public record InterfaceReport(SocketPlan plan, Set<Membership> open, Set<Membership> sending) {

  public List<InterfaceState> interfaces() {
    List<Membership> wanted = plan.memberships();
    return plan.nics().stream()
        .sorted(Comparator.comparing(Nic::index))
        .map(nic -> state(nic, wanted.stream().filter(m -> m.index() == nic.index()).toList()))
        .toList();
  }

  private InterfaceState state(Nic nic, List<Membership> wanted) {
    List<String> addresses =
        nic.subnets().stream()
            .sorted(Comparator.comparing(subnet -> Addresses.isV6(subnet.address())))
            .map(subnet -> subnet.address().getHostAddress() + "/" + subnet.prefix())
            .toList();
    List<String> families =
        wanted.stream()
            .filter(sending::contains)
            .map(membership -> Addresses.isV6(membership.group()) ? "IPv6" : "IPv4")
            .toList();
    return families.isEmpty()
        ? InterfaceState.of(nic.name(), addresses, false, whyNot(nic, wanted))
        : InterfaceState.of(
            nic.name(), addresses, true, "multicast on " + String.join(" and ", families));
  }

  private String whyNot(Nic nic, List<Membership> wanted) {
    int place = plan.allowed().indexOf(nic);
    if (place < 0) {
      return "udp.interfaces leaves it out";
    } else if (place >= SocketPlan.MAX_INTERFACES) {
      return "past the limit of " + SocketPlan.MAX_INTERFACES + " interfaces";
    } else if (plan.settings().groups().isEmpty()) {
      return "udp.group is none; it takes calls only";
    } else if (wanted.isEmpty()) {
      return nic.kind() == Nic.Kind.OTHER && plan.settings().interfaces().isAll()
          ? "a tunnel, or without multicast; it takes calls only, unless udp.interfaces names it"
          : "udp.group has no group for its addresses; it takes calls only";
    } else if (wanted.stream().noneMatch(open::contains)) {
      return "its sockets are not open; the node keeps trying";
    }
    return "loopback only listens while another interface works";
  }
}
