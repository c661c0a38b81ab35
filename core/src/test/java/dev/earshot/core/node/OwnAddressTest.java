package dev.earshot.core.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Diagnostics.InterfaceState;
import java.net.InetAddress;
import java.util.List;
import org.junit.jupiter.api.Test;

class OwnAddressTest {
  private static final InterfaceState LOOPBACK = used("127.0.0.1/8");
  private static final InterfaceState VPN =
      InterfaceState.of("tun0", List.of("10.8.0.2/24"), false, "left out");

  @Test
  void theAddressThatReachesFurthestIsPicked() {
    assertThat(pick(LOOPBACK, VPN, used("fe80::1/64", "fd00::7/64", "192.168.1.7/24")))
        .isEqualTo("192.168.1.7");
    assertThat(pick(used("169.254.0.7/16", "fd00::7/64"))).isEqualTo("fd00:0:0:0:0:0:0:7");
    assertThat(pick(VPN, LOOPBACK)).isEqualTo("127.0.0.1");
  }

  @Test
  void anUnusedInterfaceOrANameGivesNone() {
    assertThat(pick(VPN, used("localhost/8"))).isEqualTo("none");
  }

  private static InterfaceState used(String... addresses) {
    return InterfaceState.of("eth0", List.of(addresses), true, "multicast");
  }

  private static String pick(InterfaceState... interfaces) {
    return OwnAddress.among(List.of(interfaces)).map(InetAddress::getHostAddress).orElse("none");
  }
}
