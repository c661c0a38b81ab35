package dev.earshot.lab;

import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiPredicate;
import java.util.function.LongSupplier;

/**
 * Hosts and wires in network namespaces, from which no packet can leave. A wire is a bridge in a
 * namespace of its own. No host routes IP. It needs Linux, root, iproute2 and, for loss, nftables.
 */
public final class Lab implements AutoCloseable {
  private static final AtomicInteger LABS = new AtomicInteger();

  private final String prefix =
      "earshot-" + ProcessHandle.current().pid() + "-" + LABS.incrementAndGet() + "-";
  private final List<String> namespaces = new CopyOnWriteArrayList<>();
  private final List<Process> processes = new CopyOnWriteArrayList<>();
  private final Set<String> wires = ConcurrentHashMap.newKeySet();
  private final Thread onExit = new Thread(this::tearDown);
  private final String hub;

  public Lab() {
    Runtime.getRuntime().addShutdownHook(onExit);
    hub = namespace("hub");
    onHub("echo 1 > /proc/sys/net/ipv6/conf/default/disable_ipv6");
  }

  /** Returns a new host with only loopback up. */
  public Host host(String name) {
    Host host = new Host(this, name, namespace(name));
    host.run("ip link set lo up && echo 0 > /proc/sys/net/ipv4/ip_forward");
    return host;
  }

  /**
   * Makes a wire act like a radio, in place of what an earlier call set. Each receiver loses that
   * share of the frames at random, but none of address resolution.
   *
   * @param inRange tells whether the second host hears the first
   */
  public void radio(
      String wire, List<Host> hosts, BiPredicate<Host, Host> inRange, int lossPercent) {
    StringJoiner pairs = new StringJoiner(", ", "{ ", " }");
    StringJoiner ports = new StringJoiner(", ", "{ ", " }");
    for (Host from : hosts) {
      ports.add("\"%s\"".formatted(from.port(wire)));
      for (Host to : hosts) {
        if (!from.equals(to) && inRange.test(from, to)) {
          pairs.add("\"%s\" . \"%s\"".formatted(from.port(wire), to.port(wire)));
        }
      }
    }
    onHub(
        """
        nft -f - <<'END'
        add table bridge radio-%1$s
        flush table bridge radio-%1$s
        table bridge radio-%1$s {
          chain air {
            type filter hook forward priority 0
            iifname != %4$s accept
            iifname . oifname != %2$s drop
            ether type arp accept
            icmpv6 type { nd-neighbor-solicit, nd-neighbor-advert } accept
            numgen random mod 100 < %3$d drop
          }
        }
        END
        """
            .formatted(wire, pairs, lossPercent, ports));
  }

  /**
   * Makes all that these hosts send on a wire pass one queue of that rate, which holds a second.
   *
   * @return reads how many bytes have passed, with Ethernet headers
   */
  public LongSupplier share(String wire, List<Host> hosts, long bitsPerSecond) {
    String queue = "ifb-" + wire;
    onHub(
        "ip link add name %s up type ifb && tc qdisc add dev %1$s root tbf rate %dbit burst 3100 latency 1s"
            .formatted(queue, bitsPerSecond));
    for (Host host : hosts) {
      // Else TCP hands over many segments as one packet.
      host.run("ip link set dev " + wire + " gso_max_segs 1");
      onHub(
          """
          tc qdisc add dev %s ingress &&
          tc filter add dev %1$s parent ffff: u32 match u32 0 0 action mirred egress redirect dev %s
          """
              .formatted(host.port(wire), queue));
    }
    String counter = "cat /sys/class/net/" + queue + "/statistics/rx_bytes";
    return () -> Long.parseLong(Shell.in(hub, counter).strip());
  }

  /** Stops all traffic on a wire without a sign, or lets it pass again. */
  public void setOutage(String wire, boolean isOut) {
    onHub("ip link set dev " + wire + (isOut ? " down" : " up"));
  }

  /** Joins two wires into one network, as an access point joins Wi-Fi to Ethernet. */
  public void link(String one, String other) {
    lay(one);
    lay(other);
    onHub(
        """
        ip link add %1$s+%2$s up master %1$s type veth peer name %2$s+%1$s &&
        ip link set %2$s+%1$s up master %2$s
        """
            .formatted(one, other));
  }

  /**
   * Makes a wire act like a switch that snoops on IGMP. It asks for members every 2 s from that
   * address, and forgets one after 6 s, where a real one takes 260 s.
   */
  public void snoop(String wire, String address) {
    lay(wire);
    onHub(
        """
        ip address add %2$s dev %1$s &&
        ip link set %1$s type bridge mcast_snooping 1 mcast_query_use_ifaddr 1 \
          mcast_query_interval 200 mcast_query_response_interval 100 \
          mcast_startup_query_interval 100 mcast_membership_interval 600 &&
        ip link set %1$s type bridge mcast_querier 1
        """
            .formatted(wire, address));
  }

  /** Ends every process that was launched here, and deletes the namespaces. */
  @Override
  public void close() {
    tearDown();
    Runtime.getRuntime().removeShutdownHook(onExit);
  }

  void lay(String wire) {
    if (wires.add(wire)) {
      onHub("ip link add name " + wire + " up type bridge mcast_snooping 0");
    }
  }

  void onHub(String script) {
    Shell.in(hub, script);
  }

  void adopt(Process process) {
    processes.add(process);
  }

  private void tearDown() {
    processes.forEach(process -> process.destroyForcibly().onExit().join());
    namespaces.forEach(namespace -> Shell.execute("ip", "netns", "delete", namespace));
  }

  private String namespace(String name) {
    Shell.execute("ip", "netns", "add", prefix + name);
    namespaces.add(prefix + name);
    return prefix + name;
  }
}
