package dev.earshot.integration.field;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.lab.Host;
import dev.earshot.lab.Lab;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A test's lab and its {@link Probe}s. After a failure it prints their logs and diagnostics. */
final class Field implements AfterEachCallback {
  private final Lab lab = new Lab();
  private final List<Node> nodes = new ArrayList<>();
  private final String sockets;

  /** Takes the value of {@code udp.sockets} for every node. */
  Field(String sockets) {
    this.sockets = sockets;
  }

  Lab lab() {
    return lab;
  }

  Host host(String name) {
    return lab.host(name);
  }

  /** Starts a JVM whose node has the host's name. */
  Node start(Host host, String... jvmOptions) {
    return startAs(host, "field", host.name(), jvmOptions);
  }

  Node startAs(Host host, String network, String id, String... jvmOptions) {
    List<String> options = new ArrayList<>(List.of(jvmOptions));
    options.add("-Dearshot.udp.sockets=" + sockets);
    return adopt(id, host.java(options, Probe.class, network, id));
  }

  /** Takes a process that runs a {@link Probe}, and waits for its start. */
  Node adopt(String id, Process probe) {
    Node node = new Node(id, probe);
    nodes.add(node);
    assertThat(node.ask("present " + id)).as("the start of %s", id).isIn("true", "false");
    assertThat(node.ask("sockets")).isEqualTo(sockets);
    return node;
  }

  @Override
  public void afterEach(ExtensionContext test) {
    try (lab) {
      test.getExecutionException().ifPresent(failure -> nodes.forEach(Node::report));
    }
  }
}
