package dev.earshot.integration.field;

import static dev.earshot.integration.field.Steps.exchange;
import static dev.earshot.integration.field.Steps.meet;
import static dev.earshot.integration.field.Steps.time;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.earshot.lab.Await;
import dev.earshot.lab.Host;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Networks on which some of the ways between two hosts are shut, and another is open. */
@Tag("lab")
@Execution(CONCURRENT)
@ParameterizedClass
@ValueSource(strings = {"vertx", "jdk"})
class BlockedPathsTest {
  private static final String LAN_UDP = "ip saddr 10.1.0.0/24 meta l4proto udp";

  @RegisterExtension final Field field;

  BlockedPathsTest(String sockets) {
    field = new Field(sockets);
  }

  @Test
  void anAccessPointPassesMulticastButIsolatesItsClients() {
    Node a = field.start(onLan("a", "10.1.0.1/24").isolateFrom("10.1.0.2"));
    Node b = field.start(onLan("b", "10.1.0.2/24").isolateFrom("10.1.0.1"));

    meet("isolated clients meet", a, b);
    exchange(a, b);
  }

  @Test
  void aCableIsPulledAndItsRouteStaysBesideWifiOnTheSameLan() {
    Host laptop = field.host("a").plug("cable", "10.1.0.1/24").plug("lan", "10.1.0.11/24");
    field.lab().link("cable", "lan");
    Node a = field.start(laptop);
    Node b = field.start(onLan("b", "10.1.0.2/24"));
    meet("a host with two interfaces meets another", a, b);
    exchange(a, b);
    Await.until("b follows a", () -> b.ask("events a").equals("[ARRIVED]"));

    laptop.pull("cable");

    time("the pulled cable is noticed", () -> a.counter("udp.interfaces") == 1);
    assertThat(laptop.run("ip route get 10.1.0.2")).contains("dev cable");
    exchange(a, b);
    assertThat(b.ask("events a")).isEqualTo("[ARRIVED]");
  }

  @Test
  void aFirewallOpensOnlyTheGroupsPort() {
    Node a = field.start(onLan("a", "10.1.0.1/24").admitOnly("udp dport 24865"));
    Node b = field.start(onLan("b", "10.1.0.2/24"));

    meet("nodes meet through one open port", a, b);
    exchange(a, b);
    time("the app is warned", () -> b.ask("warned").contains("Unicast would be faster"));
  }

  @Test
  void twoSubnetsShareASwitchAndTheirHostsFilterReversePaths() {
    Node a = field.start(onLan("a", "10.1.0.1/24").filterReversePaths());
    Node b = field.start(onLan("b", "10.1.0.2/24").filterReversePaths());
    meet("two hosts meet", a, b);
    Node c = field.start(onLan("c", "169.254.7.7/16").filterReversePaths());
    Node d = field.start(onLan("d", "169.254.7.8/16").filterReversePaths());

    meet("two subnets meet on link-local IPv6", a, d);
    exchange(b, c);

    List.of(c, d).forEach(node -> node.process().destroyForcibly());
    time("IPv6 falls silent once they have gone", () -> a.counter("udp.interfaces") == 1);
  }

  @Test
  void onlyOneHostFiltersReversePaths() {
    Node a = field.start(onLan("a", "10.1.0.1/24").filterReversePaths());
    Host lax = onLan("b", "169.254.7.7/16");
    lax.run("for f in /proc/sys/net/ipv4/conf/*/rp_filter; do echo 0 > $f; done");
    Node b = field.start(lax);

    meet("nodes meet though IPv4 passes one way", a, b);
    exchange(a, b);
  }

  @Test
  void aNeighbourOutsideTheSubnetsGetsUnicastsOnceItHasAnsweredOne() {
    Host one = onLan("a", "10.1.0.1/32");
    Host other = onLan("b", "10.1.0.2/32");
    one.run("ip route add default dev lan");
    other.run("ip route add default dev lan");
    other.run(
        """
        nft 'add table inet seen; add chain inet seen in { type filter hook input priority 0; }
        add rule inet seen in ip daddr 10.1.0.2 meta length > 500 counter'
        """);
    Node a = field.start(one);
    Node b = field.start(other);
    meet("hosts without a subnet meet", a, b);

    exchange(a, b);
    exchange(a, b);

    assertThat(other.run("nft list table inet seen")).containsPattern("packets [1-9]");
  }

  @Test
  void aFirewallDropsTheQueriesOfASnoopingSwitch() throws InterruptedException {
    field.lab().snoop("lan", "10.1.0.254/24");
    Host single = onLan("a", "10.1.0.1/24");
    Host shared = onLan("b", "10.1.0.2/24");
    Node lone = field.start(single);
    Node oneOfTwo = field.start(shared);
    field.startAs(shared, "field", "b2");
    Node open = field.start(onLan("c", "10.1.0.3/24"));
    meet("nodes meet on a snooping switch", lone, open);
    meet("nodes meet on a snooping switch", oneOfTwo, open);
    Await.until("a follows c", () -> lone.ask("events c").equals("[ARRIVED]"));

    single.admitOnly(LAN_UDP);
    shared.admitOnly(LAN_UDP);
    Thread.sleep(20_000);

    assertThat(lone.ask("events c")).isEqualTo("[ARRIVED]");
    exchange(lone, open);
    exchange(oneOfTwo, open);
  }

  @Test
  void aCallerStartsBeforeTheHubsPortIsPublished() {
    Host gateway = onLan("d", "10.1.0.2/24").plug("docker", "172.17.0.1/16");
    Host container = field.host("c").plug("docker", "172.17.0.2/16");
    container.run("ip route add default via 172.17.0.1");
    gateway.run(
        """
        echo 1 > /proc/sys/net/ipv4/ip_forward
        nft 'add table ip nat
        add chain ip nat pre { type nat hook prerouting priority -100; }
        add chain ip nat post { type nat hook postrouting priority 100; }
        add rule ip nat post ip saddr 172.17.0.0/16 masquerade'
        """);
    Node hub = field.start(container);
    Node caller = field.start(onLan("a", "10.1.0.1/24"), "-Dearshot.udp.peers=10.1.0.2");
    caller.ask("ready");

    gateway.run("nft 'add rule ip nat pre iifname lan udp dport 24865 dnat to 172.17.0.2'");

    meet("a caller gets past an outdated NAT entry", caller, hub);
    exchange(caller, hub);
  }

  private Host onLan(String name, String address) {
    return field.host(name).plug("lan", address);
  }
}
