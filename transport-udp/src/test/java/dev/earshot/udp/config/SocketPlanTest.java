package dev.earshot.udp.config;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.udp.FakeContext;
import dev.earshot.udp.config.Nic.Kind;
import dev.earshot.udp.config.SocketPlan.Membership;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SocketPlanTest {
  private static final Nic LO = nic("lo", 1, Kind.LOOPBACK, "127.0.0.1/8", "::1/128");
  private static final Nic LAN =
      nic("lan", 2, Kind.SHARED, "169.254.0.1/16", "192.168.1.5/24", "fd00::5/64", "fe80::5/64");
  private static final Nic MESH = nic("mesh", 3, Kind.SHARED, "fe80::6/64");
  private static final Nic VPN = nic("vpn", 4, Kind.OTHER, "10.8.0.2/24");

  @Test
  void itSpeaksOnceOnEachSharedInterface() {
    assertThat(spoken(layout("all", LO, LAN, MESH, VPN)))
        .containsExactly("lan 192.168.1.5", "mesh fe80:0:0:0:0:0:0:6");
  }

  @Test
  void itListensWhereItDoesNotSpeak() {
    assertThat(layout("all", LO, LAN).memberships())
        .map(SocketPlanTest::show)
        .containsExactly("lo 127.0.0.1", "lan 192.168.1.5", "lan fe80:0:0:0:0:0:0:5");
  }

  @Test
  void theSurveySaysWhyEachInterfaceIsUsedOrNot() {
    assertThat(survey(layout("all", LO, LAN, MESH, VPN)))
        .containsExactly(
            "lo false loopback only listens while another interface works",
            "lan true multicast on IPv4",
            "mesh true multicast on IPv6",
            "vpn false a tunnel, or without multicast; it takes calls only, unless udp.interfaces"
                + " names it");
    assertThat(survey(layout("vpn", LAN, VPN)))
        .containsExactly("lan false udp.interfaces leaves it out", "vpn true multicast on IPv4");
    assertThat(
            new InterfaceReport(layout("all", LAN), Set.of(), Set.of())
                .interfaces()
                .get(0)
                .reason())
        .startsWith("its sockets are not open");
  }

  @Test
  void loopbackServesWhenNothingElseDoes() {
    assertThat(spoken(layout("all", LO, VPN))).containsExactly("lo 127.0.0.1");
  }

  @Test
  void ipv6ServesWhereIpv4DidNotOpen() {
    SocketPlan layout = layout("lan", LAN);
    Membership v6 = layout.memberships().get(1);

    assertThat(layout.sendsOn(v6, layout.memberships())).isFalse();
    assertThat(layout.sendsOn(v6, List.of(v6))).isTrue();
  }

  @Test
  void ipv6JoinsInWhereTwoInterfacesShareAnAddress() {
    Nic left = nic("left", 2, Kind.SHARED, "10.0.0.1/32", "fe80::1/64");
    Nic right = nic("right", 3, Kind.SHARED, "10.0.0.1/32", "fe80::2/64");

    assertThat(spoken(layout("all", left, right)))
        .contains("left fe80:0:0:0:0:0:0:1", "right fe80:0:0:0:0:0:0:2");
  }

  @Test
  void whatIsChosenIsUsedAndNothingElse() {
    SocketPlan layout = layout("lo, 10.8.0.0/16, 169.254.0.0/16", LO, LAN, MESH, VPN);

    assertThat(spoken(layout)).containsExactly("lo 127.0.0.1", "lan 169.254.0.1", "vpn 10.8.0.2");
    assertThat(layout.unicastListeners())
        .map(door -> door.address().getHostAddress())
        .containsExactly("127.0.0.1", "0:0:0:0:0:0:0:1", "169.254.0.1", "10.8.0.2");
  }

  @Test
  void peersMayCallThroughATunnel() {
    assertThat(layout("all", VPN).unicastListeners()).hasSize(1);
  }

  @Test
  void aCrowdOfContainersDoesNotPushOutTheLan() {
    Nic[] nics =
        IntStream.range(0, 200)
            .mapToObj(i -> nic("n" + i, i, Kind.SHARED, i == 199 ? "10.0.0.1/8" : "fe80::1/64"))
            .toArray(Nic[]::new);

    assertThat(spoken(layout("all", nics)))
        .hasSize(SocketPlan.MAX_INTERFACES)
        .contains("n199 10.0.0.1");
  }

  @Test
  void aUnicastIsTrustedOnlyToARouteThatLeadsBack() {
    Nic twin = nic("twin", 5, Kind.SHARED, "169.254.0.2/16", "192.168.0.1/16");
    SocketPlan layout = layout("all", LAN, twin);

    assertThat(layout.routesThrough(2, Addresses.of("192.168.1.9"))).isTrue();
    assertThat(layout.routesThrough(2, Addresses.of("fe80::9"))).isTrue();
    assertThat(layout.routesThrough(2, Addresses.of("169.254.0.1"))).as("this host").isTrue();
    assertThat(layout.routesThrough(2, Addresses.of("10.0.0.9"))).as("no subnet").isFalse();
    assertThat(layout.routesThrough(2, Addresses.of("169.254.0.9"))).as("on both").isFalse();
    assertThat(layout.routesThrough(5, Addresses.of("192.168.1.9"))).as("shadowed").isFalse();
  }

  private static Nic nic(String name, int index, Kind kind, String... subnets) {
    return new Nic(
        name, index, kind, Arrays.stream(subnets).map(s -> Subnet.parse(s).orElseThrow()).toList());
  }

  private static List<String> survey(SocketPlan layout) {
    var open = Set.copyOf(layout.memberships());
    var sending = Set.copyOf(open.stream().filter(m -> layout.sendsOn(m, open)).toList());
    return new InterfaceReport(layout, open, sending)
        .interfaces().stream().map(i -> i.name() + " " + i.isUsed() + " " + i.reason()).toList();
  }

  private static SocketPlan layout(String interfaces, Nic... nics) {
    return new SocketPlan(
        FakeContext.settings(Map.of("udp.interfaces", interfaces)), List.of(nics));
  }

  private static List<String> spoken(SocketPlan layout) {
    List<Membership> all = layout.memberships();
    return all.stream().filter(m -> layout.sendsOn(m, all)).map(SocketPlanTest::show).toList();
  }

  private static String show(Membership membership) {
    return membership.nic() + " " + membership.source().getHostAddress();
  }
}
