package dev.earshot.integration.field;

import static dev.earshot.integration.field.Steps.deliver;
import static dev.earshot.integration.field.Steps.exchange;
import static dev.earshot.integration.field.Steps.meet;
import static dev.earshot.integration.field.Steps.time;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.earshot.lab.Await;
import dev.earshot.lab.Host;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Separate JVMs on networks that misbehave. It prints how long each recovery took, and asserts only
 * that it came.
 */
@Tag("lab")
@Execution(CONCURRENT)
@ParameterizedClass
@ValueSource(strings = {"vertx", "jdk"})
class FieldFaultsTest {
  @RegisterExtension final Field field;

  FieldFaultsTest(String sockets) {
    field = new Field(sockets);
  }

  @Test
  void aLineOfFourHostsWithoutIpRouting() {
    Node a = field.start(field.host("a").plug("left", "10.1.0.1/24"));
    Host relay = field.host("b").plug("left", "10.1.0.2/24").plug("middle", "10.2.0.2/24");
    Node b = field.start(relay);
    field.start(field.host("c").plug("middle", "10.2.0.3/24").plug("right", "10.3.0.3/24"));
    Node d = field.start(field.host("d").plug("right", "10.3.0.4/24"));
    meet("the ends of a line of four meet", a, d);
    exchange(a, d);

    relay.cut("middle");
    time("the ends notice a silent cut", () -> !a.sees(d) && !d.sees(a));
    assertThat(a.sees(b)).isTrue();

    relay.mend("middle");
    meet("the ends meet once it is mended", a, d);
    exchange(a, d);
  }

  @Test
  void onlyLoopbackIsUp() {
    Host host = field.host("a");
    Node a = field.start(host);
    Node b = field.startAs(host, "field", "b");

    meet("nodes meet with only loopback up", a, b);
    exchange(a, b);
  }

  @Test
  void aVpnHoldsTheDefaultRouteAndEveryHostHasTheSameContainerBridge() {
    Node a = behindVpn("a", "10.1.0.1/24");
    Node b = behindVpn("b", "10.1.0.2/24");

    meet("nodes meet beside a VPN and a container bridge", a, b);
    assertThat(a.ask("address b")).isEqualTo("10.1.0.2");
    exchange(a, b);
  }

  @Test
  void theLinkComesUpLateAndIsDeletedAndMadeAgain() {
    Node a = field.start(field.host("a").plug("lan", "10.1.0.1/24"));
    Host host = field.host("b");
    Node b = field.start(host);
    b.ask("ready");

    host.plug("lan", "10.1.0.2/24");
    meet("nodes meet after an interface appears", a, b);

    host.run("ip link delete lan");
    time("both notice that it is deleted", () -> !a.sees(b) && !b.sees(a));
    host.plug("lan", "10.1.0.2/24");
    meet("nodes meet after it is made again", a, b);
    exchange(a, b);

    host.run("ip link delete lan");
    host.plug("lan", "10.1.0.2/24");
    exchange(a, b);
  }

  @Test
  void theAddressChanges() {
    Node a = field.start(field.host("a").plug("lan", "10.1.0.1/24"));
    Host host = field.host("b").plug("lan", "10.1.0.2/24");
    Node b = field.start(host);
    meet("two hosts meet", a, b);
    Await.until("a follows b", () -> a.ask("events b").equals("[ARRIVED]"));

    host.run("ip address delete 10.1.0.2/24 dev lan && ip address add 10.1.0.9/24 dev lan");

    time("unicast follows a new address", () -> a.ask("address b").equals("10.1.0.9"));
    exchange(a, b);
    assertThat(a.ask("events b")).isEqualTo("[ARRIVED]");
  }

  @Test
  void theLinkGoesDown() throws InterruptedException {
    Node a = field.start(field.host("a").plug("lan", "10.1.0.1/24"));
    Host host = field.host("b").plug("lan", "10.1.0.2/24");
    Node b = field.start(host);
    meet("two hosts meet", a, b);

    host.run("ip link set lan down");
    Thread.sleep(5_000);
    host.run("ip link set lan up");
    meet("nodes recover from 5 s without a link", a, b);
    exchange(a, b);

    host.run("ip link set lan down");
    time("the view of a node that is cut off empties", () -> !b.sees(a));
  }

  @Test
  void onlyLinkLocalIpv6WithTheSmallestMtu() {
    Host first = field.host("a").plug("left");
    Host relay = field.host("b").plug("left").plug("right");
    first.run("ip link set left mtu 1280");
    relay.run("ip link set left mtu 1280");
    Node a = field.start(first);
    field.start(relay);
    Node c = field.start(field.host("c").plug("right"));
    meet("nodes meet through a relay on link-local IPv6", a, c);
    exchange(a, c);

    deliver(a, c, 65_536);

    assertThat(ipv6Count(first, "Ip6FragCreates")).isZero();
  }

  @Test
  void ipv6IsSpokenOnlyToANodeWithoutIpv4() {
    Host dual = field.host("a").plug("lan", "10.1.0.1/24");
    Node a = field.start(dual);
    Node b = field.start(field.host("b").plug("lan", "10.1.0.2/24"));
    meet("two hosts meet", a, b);
    exchange(a, b);
    long before = ipv6Count(dual, "Udp6OutDatagrams");
    for (int i = 0; i < 20; i++) {
      a.ask("broadcast");
    }
    assertThat(ipv6Count(dual, "Udp6OutDatagrams") - before).as("announcements").isLessThan(5);
    assertThat(a.counter("udp.interfaces")).isOne();

    Node c = field.start(field.host("c").plug("lan"));
    meet("a dual-stack node meets one with IPv6 alone", a, c);
    exchange(a, c);

    c.process().destroyForcibly();
    time("IPv6 falls silent after it has gone", () -> a.counter("udp.peers") == 0);
  }

  @Test
  void aMeshWithHostAddressesAndNoRoutes() {
    Node a = field.start(field.host("a").plug("left", "10.1.0.1/32"));
    field.start(field.host("b").plug("left", "10.1.0.2/32").plug("right", "10.1.0.2/32"));
    Node c = field.start(field.host("c").plug("right", "10.1.0.3/32"));

    meet("nodes meet with /32 addresses and no routes", a, c);
    exchange(a, c);
  }

  @Test
  void theAccessPointDropsMulticast(@TempDir Path folder) throws IOException {
    Path hosts = Files.writeString(folder.resolve("hosts"), "10.1.0.1 hub.test\n");
    Node a = field.start(field.host("a").plug("lan", "10.1.0.1/24").dropMulticast("lan"));
    Node unlisted = field.start(field.host("b").plug("lan", "10.1.0.2/24").dropMulticast("lan"));
    Node c =
        field.start(
            field.host("c").plug("lan", "10.1.0.3/24").dropMulticast("lan"),
            "-Djdk.net.hosts.file=" + hosts,
            "-Dearshot.udp.peers=gone.test,hub.test");

    meet("nodes meet by udp.peers on one side", a, c);
    exchange(a, c);
    assertThat(a.sees(unlisted)).isFalse();
  }

  @Test
  void severalNodesAndTwoNetworksShareAHost() {
    Host host = field.host("a").plug("lan", "10.1.0.1/24");
    Node a = field.start(host);
    Node beside = field.startAs(host, "field", "beside");
    Node foreign = field.startAs(host, "other", "foreign");
    Node b = field.start(field.host("b").plug("lan", "10.1.0.2/24"));
    meet("nodes on one host meet", a, beside);
    meet("they meet another host", beside, b);

    deliver(b, a, 60_000);

    assertThat(beside.counter("bytes.received")).isLessThan(30_000);
    assertThat(a.sees(foreign) || foreign.sees(a)).isFalse();
    assertThat(foreign.counter("dropped{reason=foreign}")).isGreaterThan(1);
    assertThat(Integer.parseInt(foreign.ask("warnings"))).isLessThanOrEqualTo(1);
  }

  @Test
  void largeMessagesAreUnderWayToANeighborThatHasVanished() {
    Host sender = field.host("a").plug("lan", "10.1.0.1/24");
    Node a = field.start(sender);
    Node b = field.start(field.host("b").plug("lan", "10.1.0.2/24"));
    Host vanishing = field.host("c").plug("lan", "10.1.0.3/24");
    Node c = field.start(vanishing);
    meet("two hosts meet", a, c);
    Await.until("b follows a", () -> b.ask("events a").equals("[ARRIVED]"));

    vanishing.cut("lan");
    sender.run("ip neighbour flush dev lan");
    a.ask("flood c");

    time("a message passes those that are stuck", () -> a.ask("send b 9").equals("delivered"));
    Await.until("c leaves", () -> !a.sees(c));
    assertThat(b.ask("events a")).isEqualTo("[ARRIVED]");
  }

  private Node behindVpn(String name, String address) {
    Host host =
        field
            .host(name)
            .plug("docker" + name, "172.17.0.1/16")
            .plug("vpn" + name, "10.8.0.2/24")
            .plug("lan", address);
    host.run("ip route add default via 10.8.0.1");
    return field.start(host);
  }

  private static long ipv6Count(Host host, String name) {
    return Long.parseLong(host.run("grep -w " + name + " /proc/net/snmp6").replaceAll(".*\\s", ""));
  }
}
