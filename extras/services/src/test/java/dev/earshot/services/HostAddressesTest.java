package dev.earshot.services;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import org.junit.jupiter.api.Test;

class HostAddressesTest {
  @Test
  void onlyALiteralCountsAsAnInterfacesAddress() {
    assertThat(HostAddresses.parse("10.0.0.7/24").map(InetAddress::getHostAddress))
        .containsExactly("10.0.0.7");
    assertThat(HostAddresses.parse("fd00::7/64").map(InetAddress::getHostAddress))
        .containsExactly("fd00:0:0:0:0:0:0:7");
    assertThat(HostAddresses.parse("localhost")).isEmpty();
    assertThat(HostAddresses.parse("17")).isEmpty();
  }
}
