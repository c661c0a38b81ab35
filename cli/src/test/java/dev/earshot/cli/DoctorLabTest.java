package dev.earshot.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.earshot.Keys;
import dev.earshot.cli.common.Exit;
import dev.earshot.lab.Await;
import dev.earshot.lab.Host;
import dev.earshot.lab.Lab;
import dev.earshot.spi.Hashes;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.InetSocketAddress;
import java.net.MulticastSocket;
import java.net.NetworkInterface;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;

/** The doctor runs on one host, with a fault planted. It must name that fault and no other. */
@Tag("lab")
@Execution(CONCURRENT)
class DoctorLabTest {
  private final Lab lab = new Lab();
  private final Host here = lab.host("here").plug("lan", "10.1.0.1/24");
  private final Host there = lab.host("there").plug("lan", "10.1.0.2/24");

  @AfterEach
  void close() {
    lab.close();
  }

  @Test
  void aHealthyNetworkBesideAnotherAndEveryKindOfInterface() {
    here.plug("cable", "10.2.0.1/24").run("ip link set dev cable down");
    here.plug("vpn", "10.8.0.1/24").run("ip link set dev vpn multicast off");
    here.plug("bare").run("ip address flush dev bare");
    Launched.node(there, "--id bob");
    Launched.node(there, "--network next-door");

    String report = expect("10.1.0.2", "NOTE other-network");

    assertThat(report)
        .contains(
            "lan 10.1.0.1/24 used: multicast on IPv4",
            "lo 127.0.0.1/8 not used: loopback only listens",
            "vpn 10.8.0.1/24 not used: a tunnel, or without multicast",
            "cable 10.2.0.1/24 not used: it is down",
            "bare not used: it has no address",
            "No fault found")
        .containsPattern("bob 10.1.0.2:\\d+ two-way");
  }

  @Test
  void multicastIsDroppedAndAHostIsNamed() {
    dropMulticast();
    assertThat(expect("10.1.0.2", "FAULT no-multicast")).contains("udp.peers=10.1.0.2");
  }

  @Test
  void multicastIsDroppedAndThatMendIsApplied() {
    dropMulticast();
    expect("--set udp.peers=10.1.0.2", "NOTE no-multicast");
  }

  @Test
  void multicastIsDroppedAndOnlySilenceRemains() {
    dropMulticast();
    assertThat(expect("", "FAULT silence")).contains("cannot tell", "drops multicast");
  }

  @Test
  void multicastIsDroppedOneWay() {
    Launched.node(there.dropMulticast("lan"), "");
    assertThat(expect("", "FAULT no-multicast")).contains("one way only");
  }

  @Test
  void thisHostsFirewallDropsInput() {
    drop(here, "input", "udp dport 24865");
    assertThat(expect("", "FAULT firewall")).contains("This host's firewall", "let UDP in");
  }

  @Test
  void thisHostsFirewallDropsOutput() {
    drop(here, "output", "meta l4proto udp");
    assertThat(expect("", "FAULT firewall")).contains("refuses to send", "let UDP out");
  }

  @Test
  void theOtherHostsFirewallDropsInput() {
    drop(there, "input", "meta l4proto udp");
    Launched.node(there, "");
    assertThat(expect("", "FAULT firewall")).contains("On 10.1.0.2, let UDP in");
  }

  @Test
  void aFirewallOpensOnlyTheGroupsPort() {
    drop(there, "input", "udp dport != 24865");
    Launched.node(there, "--id bob");
    assertThat(expect("", "NOTE firewall")).contains("\"bob\" at 10.1.0.2", "drops unicast");
  }

  @Test
  void theAccessPointIsolatesItsClients() {
    here.isolateFrom("10.1.0.2");
    Launched.node(there.isolateFrom("10.1.0.1"), "--id bob");
    assertThat(expect("", "NOTE client-isolation")).contains("\"bob\" at 10.1.0.2");
  }

  @Test
  void aPulledCableKeepsItsRoute() {
    lab.link("lan", "wifi");
    here.plug("wifi", "10.1.0.11/24").pull("lan");
    Launched.node(there, "");
    assertThat(expect("", "NOTE wrong-route")).contains("10.1.0.2 leads through lan");
  }

  @Test
  void anotherSubnetIsFilteredAndThereIsNoIpv6() {
    here.filterReversePaths().run("echo 1 > /proc/sys/net/ipv6/conf/all/disable_ipv6");
    Launched.node(lab.host("other").plug("lan", "169.254.7.7/16").filterReversePaths(), "");
    assertThat(expect("", "FAULT reverse-path-filter")).contains("rp_filter");
  }

  @Test
  void theLinkIsOneWay() {
    there.run(
        """
        nft 'add table netdev air; add chain netdev air in {
          type filter hook ingress device lan priority 0; policy drop; }'
        """);
    Launched.node(there, "");
    assertThat(expect("", "FAULT one-way-link")).contains("10.1.0.2 is heard");
  }

  @Test
  void namedHostsWithoutANode() {
    drop(lab.host("walled").plug("lan", "10.1.0.3/24"), "input", "meta nfproto ipv4");
    String report =
        expect(
            "10.1.0.2 10.1.0.3 10.1.0.4 10.9.0.1",
            "FAULT no-answer",
            "FAULT firewall",
            "FAULT no-answer",
            "FAULT no-answer");
    assertThat(report)
        .contains("24865 is closed", "10.1.0.3 is there", "Nothing comes from 10.1.0.4")
        .contains("cannot send to 10.9.0.1");
  }

  @Test
  void theKeyIsWrong() {
    String key = Keys.newNetworkKey();
    Launched.node(there, "--set key=" + Keys.newNetworkKey());
    assertThat(expect("10.1.0.2 --set key=" + key, "FAULT wrong-key"))
        .contains("10.1.0.2 has another key")
        .doesNotContain(key);
  }

  @Test
  void theNetworkNameDiffers() {
    Launched.node(there, "--network Festival");
    assertThat(expect("--network festival", "FAULT other-network")).contains("at 10.1.0.2");
  }

  @Test
  void theVersionDiffers() {
    Process newer = there.java(List.of(), NextVersion.class);
    Await.until("it sends", () -> there.run("cat /proc/net/udp /proc/net/udp6").contains(":6000 "));
    assertThat(expect("", "FAULT other-version")).contains("at 10.1.0.2");
    assertThat(newer.isAlive()).isTrue();
  }

  @Test
  void twoNodesHaveOneId() {
    Launched.node(there, "--id bob");
    Launched.node(lab.host("third").plug("lan", "10.1.0.3/24"), "--id bob");
    assertThat(expect("", "FAULT id-clash")).contains("\"bob\"", "10.1.0.2:", "10.1.0.3:");
  }

  private void dropMulticast() {
    here.dropMulticast("lan");
    Launched.node(there.dropMulticast("lan"), "");
  }

  private static void drop(Host host, String hook, String match) {
    host.run(
        """
        nft 'add table inet wall; add chain inet wall one { type filter hook %s priority 0; }
        add rule inet wall one %s drop'
        """
            .formatted(hook, match));
  }

  /** Returns the report with single spaces, once it has shown just these findings, with mends. */
  private String expect(String arguments, String... findings) {
    Run run = Launched.run(here, "doctor " + arguments);
    assertThat(run.out().lines().filter(line -> line.matches("(FAULT|NOTE) .*")))
        .as("%s%n%s", run.out(), run.err())
        .containsExactly(findings);
    assertThat(run.out().lines().filter(line -> line.startsWith("  Mend: ")))
        .hasSameSizeAs(findings);
    assertThat(run.code()).isEqualTo(findings[0].startsWith("FAULT") ? Exit.NEGATIVE : Exit.OK);
    assertThat(run.err()).hasLineCount(1);
    return run.out().replaceAll("\\s+", " ");
  }

  /** Sends for two minutes what every version shares: the first six bytes of a datagram. */
  static final class NextVersion {
    private static final int PORT = 0x6000;

    private NextVersion() {}

    public static void main(String[] unused) throws IOException, InterruptedException {
      ByteBuffer datagram = ByteBuffer.allocate(40).put((byte) 0xea).put((byte) 0x20);
      CRC32C crc = new CRC32C();
      crc.update(datagram.get(1));
      crc.update(datagram.slice(6, 34));
      datagram.putInt((int) (Hashes.of("earshot") ^ crc.getValue()));
      try (MulticastSocket socket = new MulticastSocket(PORT)) {
        socket.setNetworkInterface(NetworkInterface.getByName("lan"));
        InetSocketAddress group = new InetSocketAddress("239.255.69.65", 24865);
        for (int i = 0; i < 120; i++) {
          socket.send(new DatagramPacket(datagram.array(), 40, group));
          Thread.sleep(1_000);
        }
      }
    }
  }
}
