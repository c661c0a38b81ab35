package dev.earshot.udp.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.earshot.udp.FakeContext;
import java.util.Map;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UdpSettingsTest {
  @Test
  void peersAreNamesOrAddressesWithOrWithoutAPort() {
    String text = " 10.0.0.7,hub.example:4000 , fd00::7, [fd00::8]:9, [fe80::1%wlan0], fe80::2%3,";

    assertThat(FakeContext.settings(Map.of("udp.peers", text)).peers())
        .containsExactly(
            new PeerName("10.0.0.7", OptionalInt.empty()),
            new PeerName("hub.example", OptionalInt.of(4000)),
            new PeerName("fd00::7", OptionalInt.empty()),
            new PeerName("fd00::8", OptionalInt.of(9)),
            new PeerName("fe80::1%wlan0", OptionalInt.empty()),
            new PeerName("fe80::2%3", OptionalInt.empty()));
  }

  @Test
  void interfacesAreNamesSubnetsOrAddresses() {
    String text = "eth0.5, Wi-Fi 2, 10.1.0.0/16, fd00::/8, 10.2.0.1";
    InterfaceFilter choice = FakeContext.settings(Map.of("udp.interfaces", text)).interfaces();

    assertThat(choice.names()).containsExactly("eth0.5", "Wi-Fi 2");
    assertThat(choice.subnets()).extracting(Subnet::prefix).containsExactly(16, 8, 32);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          udp.peers      | 10.0.0.256
          udp.peers      | 10.0.7
          udp.peers      | a b
          udp.peers      | hub:0
          udp.peers      | hub:65536
          udp.peers      | hub:http
          udp.peers      | udp://hub
          udp.peers      | 10.0.0.0/24
          udp.peers      | 239.1.1.1
          udp.peers      | 0.0.0.0
          udp.peers      | fd00:::7
          udp.group      | ''
          udp.group      | 10.0.0.1
          udp.group      | group.example
          udp.group      | 239.1.1.1, 239.1.1.2
          udp.interfaces | ''
          udp.interfaces | 10.0.0.0/33
          udp.interfaces | 10.0.0/8
          udp.interfaces | 10.0.0.0/
          udp.interfaces | all, eth0
          udp.port       | 0
          """)
  void aBadValueSaysWhatIsExpected(String key, String value) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> FakeContext.settings(Map.of(key, value)))
        .withMessageStartingWith("expected ");
  }

  @ParameterizedTest
  @CsvSource({
    "10.0.0.0/9, 10.127.255.255, true",
    "10.0.0.0/9, 10.128.0.0, false",
    "0.0.0.0/0, 10.0.0.1, true",
    "0.0.0.0/0, fd00::1, false",
    "fe80::/10, febf::1, true",
    "10.0.0.1, 10.0.0.0, false"
  })
  void aSubnetHoldsTheAddressesWithItsPrefix(String subnet, String address, boolean holds) {
    assertThat(Subnet.parse(subnet).orElseThrow().contains(Addresses.of(address))).isEqualTo(holds);
  }
}
