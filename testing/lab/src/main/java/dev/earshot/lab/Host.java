package dev.earshot.lab;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * One machine of a {@link Lab}. Each of its interfaces has the name of its wire. Linux allows 14
 * characters for the names of a host and a wire together.
 */
public final class Host {
  private static final int ETHERNET_HEADER = 14;

  private final Lab lab;
  private final String name;
  private final String namespace;

  Host(Lab lab, String name, String namespace) {
    this.lab = lab;
    this.name = name;
    this.namespace = namespace;
  }

  public String name() {
    return name;
  }

  /** Adds an interface, which also gets a link-local IPv6 address. */
  public Host plug(String wire, String... addresses) {
    lab.lay(wire);
    lab.onHub(
        "ip link add %s up master %s type veth peer name %s netns %s"
            .formatted(port(wire), wire, wire, namespace));
    for (String address : addresses) {
      run("ip address add " + address + " dev " + wire);
    }
    run("ip link set dev " + wire + " up");
    return this;
  }

  /** Stops all traffic on the wire without a sign: the interface keeps its carrier. */
  public void cut(String wire) {
    lab.onHub("ip link set dev " + port(wire) + " nomaster");
  }

  public void mend(String wire) {
    lab.onHub("ip link set dev " + port(wire) + " master " + wire);
  }

  /** Pulls the cable: the interface loses its carrier, and keeps its addresses and routes. */
  public void pull(String wire) {
    lab.onHub("ip link set dev " + port(wire) + " down");
  }

  /** Denies all that comes in but replies, ICMP, and what matches this expression of nftables. */
  public Host admitOnly(String match) {
    run(
        """
        nft 'add table inet wall
        add chain inet wall in { type filter hook input priority 0; policy drop; }
        add rule inet wall in iif lo accept
        add rule inet wall in ct state established,related accept
        add rule inet wall in meta l4proto { icmp, icmpv6 } accept
        add rule inet wall in %s accept'
        """
            .formatted(match));
    return this;
  }

  /** Drops ARP from that address, as an access point that isolates its clients does. */
  public Host isolateFrom(String address) {
    run(
        """
        nft 'add table arp wall; add chain arp wall in { type filter hook input priority 0; }
        add rule arp wall in arp saddr ip %s drop'
        """
            .formatted(address));
    return this;
  }

  /** Drops IPv4 from addresses to which no route leads, as systemd sets hosts up. */
  public Host filterReversePaths() {
    run("echo 2 > /proc/sys/net/ipv4/conf/all/rp_filter");
    return this;
  }

  /** Lets no multicast through to this host, as some access points do. */
  public Host dropMulticast(String wire) {
    lab.onHub("bridge link set dev " + port(wire) + " mcast_flood off");
    return this;
  }

  /** Drops this share of the IP packets that arrive on any wire, at random. */
  public Host lose(int percent) {
    run(
        """
        nft 'add table inet loss; flush table inet loss
        add chain inet loss in { type filter hook prerouting priority -500; }
        add rule inet loss in iifname != "lo" numgen random mod 100 < %d drop'
        """
            .formatted(percent));
    return this;
  }

  /** Returns all that the host has sent on the wire, without Ethernet headers. */
  public long bytesSent(String wire) {
    String folder = "/sys/class/net/" + wire + "/statistics/";
    List<Long> sent =
        run("cat %1$stx_bytes %1$stx_packets".formatted(folder))
            .lines()
            .map(Long::valueOf)
            .toList();
    return sent.get(0) - ETHERNET_HEADER * sent.get(1);
  }

  /** Runs a shell script here and returns what it printed. It throws if the script fails. */
  public String run(String script) {
    return Shell.in(namespace, script);
  }

  /** Starts a process here, which ends with the lab at the latest. */
  public Process launch(ProcessBuilder builder) {
    List<String> command = new ArrayList<>(List.of("ip", "netns", "exec", namespace));
    command.addAll(builder.command());
    Process process = Shell.start(builder.command(command));
    lab.adopt(process);
    return process;
  }

  /** Starts a small JVM with this JVM's class path. The options can override its heap. */
  public Process java(List<String> jvmOptions, Class<?> main, String... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx96m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"));
    command.addAll(jvmOptions);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(List.of(arguments));
    return launch(new ProcessBuilder(command));
  }

  String port(String wire) {
    return name + "-" + wire;
  }
}
