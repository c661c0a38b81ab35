package dev.earshot.starter.field;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * Hosts and wires in network namespaces, from which no packet can leave. A wire is a bridge in a
 * namespace of its own. No host routes IP. It needs Linux, root and iproute2.
 */
final class Lab implements AutoCloseable {
  private final List<String> namespaces = new CopyOnWriteArrayList<>();
  private final List<Process> processes = new CopyOnWriteArrayList<>();
  private final List<Node> nodes = new ArrayList<>();
  private final Set<String> wires = new HashSet<>();
  private final Thread onExit = new Thread(this::tearDown);
  private final String hub;

  Lab() {
    Runtime.getRuntime().addShutdownHook(onExit);
    hub = namespace("hub");
    shell(hub, "echo 1 > /proc/sys/net/ipv6/conf/default/disable_ipv6");
  }

  /** Returns a new host with only loopback up. */
  Host host(String name) {
    Host host = new Host(name, namespace(name));
    host.run("ip link set lo up && echo 0 > /proc/sys/net/ipv4/ip_forward");
    return host;
  }

  /** One machine. Each of its interfaces has the name of its wire. */
  final class Host {
    private final String name;
    private final String namespace;

    private Host(String name, String namespace) {
      this.name = name;
      this.namespace = namespace;
    }

    /** Adds an interface, which also gets a link-local IPv6 address. */
    Host plug(String wire, String... addresses) {
      if (wires.add(wire)) {
        shell(hub, "ip link add name " + wire + " up type bridge mcast_snooping 0");
      }
      shell(
          hub,
          "ip link add %s up master %s type veth peer name %s netns %s"
              .formatted(port(wire), wire, wire, namespace));
      for (String address : addresses) {
        run("ip address add " + address + " dev " + wire);
      }
      run("ip link set dev " + wire + " up");
      return this;
    }

    /** Stops all traffic on the wire without a sign: the interface keeps its carrier. */
    void cut(String wire) {
      shell(hub, "ip link set dev " + port(wire) + " nomaster");
    }

    void mend(String wire) {
      shell(hub, "ip link set dev " + port(wire) + " master " + wire);
    }

    /** Lets no multicast through to this host, as some access points do. */
    Host dropMulticast(String wire) {
      shell(hub, "bridge link set dev " + port(wire) + " mcast_flood off");
      return this;
    }

    String run(String script) {
      return shell(namespace, script);
    }

    /** Starts a JVM whose node has the host's name. */
    Node start(String... jvmOptions) {
      return startAs("field", name, jvmOptions);
    }

    Node startAs(String network, String id, String... jvmOptions) {
      List<String> command = new ArrayList<>(List.of("ip", "netns", "exec", namespace));
      command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
      command.addAll(List.of("-Xmx96m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"));
      command.addAll(List.of(jvmOptions));
      command.addAll(List.of("-cp", System.getProperty("java.class.path")));
      command.addAll(List.of(Probe.class.getName(), network, id));
      Process process = launch(new ProcessBuilder(command));
      processes.add(process);
      Node node = new Node(id, process);
      nodes.add(node);
      assertThat(node.ask("present " + id)).as("the start of %s", id).isIn("true", "false");
      return node;
    }

    private String port(String wire) {
      return name + "-" + wire;
    }
  }

  /** Prints every node's log and diagnostics. */
  void report() {
    nodes.forEach(Node::report);
  }

  @Override
  public void close() {
    tearDown();
    Runtime.getRuntime().removeShutdownHook(onExit);
  }

  private void tearDown() {
    processes.forEach(process -> process.destroyForcibly().onExit().join());
    namespaces.forEach(namespace -> execute("ip", "netns", "delete", namespace));
  }

  private String namespace(String name) {
    String namespace = "earshot-" + ProcessHandle.current().pid() + "-" + name;
    execute("ip", "netns", "add", namespace);
    namespaces.add(namespace);
    return namespace;
  }

  private static String shell(String namespace, String script) {
    return execute("ip", "netns", "exec", namespace, "sh", "-c", script);
  }

  private static String execute(String... command) {
    Process process = launch(new ProcessBuilder(command).redirectErrorStream(true));
    try {
      String output = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
      assertThat(process.onExit().join().exitValue())
          .as("%s: %s", String.join(" ", command), output)
          .isZero();
      return output;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Process launch(ProcessBuilder builder) {
    try {
      return builder.start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
