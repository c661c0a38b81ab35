package dev.earshot.starter.field;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.starter.Await;
import dev.earshot.starter.field.Lab.Host;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/**
 * Separate JVMs on networks that misbehave. It prints how long each recovery took, and asserts only
 * that it came. It needs root, so its name keeps it out of {@code mvn verify}; {@code .ci/run} runs
 * it.
 */
class FieldFaults {
  private final Lab lab = new Lab();

  @RegisterExtension
  final AfterTestExecutionCallback reportFailure =
      test -> test.getExecutionException().ifPresent(failure -> lab.report());

  @AfterEach
  void tearDown() {
    lab.close();
  }

  @Test
  void aLineOfFourHostsWithoutIpRouting() {
    Node a = lab.host("a").plug("left", "10.1.0.1/24").start();
    Host relay = lab.host("b").plug("left", "10.1.0.2/24").plug("middle", "10.2.0.2/24");
    Node b = relay.start();
    lab.host("c").plug("middle", "10.2.0.3/24").plug("right", "10.3.0.3/24").start();
    Node d = lab.host("d").plug("right", "10.3.0.4/24").start();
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
    Host host = lab.host("a");
    Node a = host.start();
    Node b = host.startAs("field", "b");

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
    Node a = lab.host("a").plug("lan", "10.1.0.1/24").start();
    Host host = lab.host("b");
    Node b = host.start();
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
    Node a = lab.host("a").plug("lan", "10.1.0.1/24").start();
    Host host = lab.host("b").plug("lan", "10.1.0.2/24");
    Node b = host.start();
    meet("two hosts meet", a, b);
    Await.until("a follows b", () -> a.ask("events b").equals("[ARRIVED]"));

    host.run("ip address delete 10.1.0.2/24 dev lan && ip address add 10.1.0.9/24 dev lan");

    time("unicast follows a new address", () -> a.ask("address b").equals("10.1.0.9"));
    exchange(a, b);
    assertThat(a.ask("events b")).isEqualTo("[ARRIVED]");
  }

  @Test
  void theLinkGoesDown() throws InterruptedException {
    Node a = lab.host("a").plug("lan", "10.1.0.1/24").start();
    Host host = lab.host("b").plug("lan", "10.1.0.2/24");
    Node b = host.start();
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
    Host first = lab.host("a").plug("left");
    Host relay = lab.host("b").plug("left").plug("right");
    first.run("ip link set left mtu 1280");
    relay.run("ip link set left mtu 1280");
    Node a = first.start();
    relay.start();
    Node c = lab.host("c").plug("right").start();
    meet("nodes meet through a relay on link-local IPv6", a, c);
    exchange(a, c);

    deliver(a, c, 65_536);

    assertThat(ipv6Count(first, "Ip6FragCreates")).isZero();
  }

  @Test
  void ipv6IsSpokenOnlyToANodeWithoutIpv4() {
    Host dual = lab.host("a").plug("lan", "10.1.0.1/24");
    Node a = dual.start();
    Node b = lab.host("b").plug("lan", "10.1.0.2/24").start();
    meet("two hosts meet", a, b);
    exchange(a, b);
    assertThat(ipv6Count(dual, "Udp6OutDatagrams")).isZero();

    Node c = lab.host("c").plug("lan").start();
    meet("a dual-stack node meets one with IPv6 alone", a, c);
    exchange(a, c);

    c.process().destroyForcibly();
    time("IPv6 falls silent after it has gone", () -> a.counter("udp.peers") == 0);
  }

  @Test
  void aMeshWithHostAddressesAndNoRoutes() {
    Node a = lab.host("a").plug("left", "10.1.0.1/32").start();
    lab.host("b").plug("left", "10.1.0.2/32").plug("right", "10.1.0.2/32").start();
    Node c = lab.host("c").plug("right", "10.1.0.3/32").start();

    meet("nodes meet with /32 addresses and no routes", a, c);
    exchange(a, c);
  }

  @Test
  void theAccessPointDropsMulticast(@TempDir Path folder) throws IOException {
    Path hosts = Files.writeString(folder.resolve("hosts"), "10.1.0.1 hub.test\n");
    Node a = lab.host("a").plug("lan", "10.1.0.1/24").dropMulticast("lan").start();
    Node unlisted = lab.host("b").plug("lan", "10.1.0.2/24").dropMulticast("lan").start();
    Node c =
        lab.host("c")
            .plug("lan", "10.1.0.3/24")
            .dropMulticast("lan")
            .start("-Djdk.net.hosts.file=" + hosts, "-Dearshot.udp.peers=gone.test,hub.test");

    meet("nodes meet by udp.peers on one side", a, c);
    exchange(a, c);
    assertThat(a.sees(unlisted)).isFalse();
  }

  @Test
  void severalNodesAndTwoNetworksShareAHost() {
    Host host = lab.host("a").plug("lan", "10.1.0.1/24");
    Node a = host.start();
    Node beside = host.startAs("field", "beside");
    Node foreign = host.startAs("other", "foreign");
    Node b = lab.host("b").plug("lan", "10.1.0.2/24").start();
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
    Host sender = lab.host("a").plug("lan", "10.1.0.1/24");
    Node a = sender.start();
    Node b = lab.host("b").plug("lan", "10.1.0.2/24").start();
    Host vanishing = lab.host("c").plug("lan", "10.1.0.3/24");
    Node c = vanishing.start();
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
        lab.host(name)
            .plug("docker" + name, "172.17.0.1/16")
            .plug("vpn" + name, "10.8.0.2/24")
            .plug("lan", address);
    host.run("ip route add default via 10.8.0.1");
    return host.start();
  }

  private static long ipv6Count(Host host, String name) {
    return Long.parseLong(host.run("grep -w " + name + " /proc/net/snmp6").replaceAll(".*\\s", ""));
  }

  private static void meet(String what, Node one, Node other) {
    time(what, () -> one.sees(other) && other.sees(one));
  }

  /** Has each find the other's offer and send it a message. */
  private static void exchange(Node one, Node other) {
    for (Node from : new Node[] {one, other}) {
      Node to = from.equals(one) ? other : one;
      time(
          "  " + from.id() + " finds the offer of " + to.id(),
          () -> from.ask("lookup " + to.id()).equals("[offer of " + to.id() + "]"));
      deliver(from, to, 2_000);
    }
  }

  private static void deliver(Node from, Node to, int size) {
    String before = to.ask("received");
    time(
        "  %s sends %d bytes to %s".formatted(from.id(), size, to.id()),
        () -> from.ask("send " + to.id() + " " + size).equals("delivered"));
    Await.until(to.id() + " receives", () -> !to.ask("received").equals(before));
    assertThat(to.ask("received")).endsWith(size + "]");
  }

  private static void time(String what, BooleanSupplier condition) {
    double seconds = Await.until(what, condition).toMillis() / 1e3;
    System.out.printf(Locale.ROOT, "%5.1f s  %s%n", seconds, what);
  }
}
