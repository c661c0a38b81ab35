package dev.earshot.cli.demo;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;
import java.net.DatagramSocket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The demo's five nodes, on loopback with multicast off. Each lists only the one before it in
 * {@code udp.peers}. The last runs in a process of its own, so that it can really crash.
 */
final class DemoNetwork implements AutoCloseable {
  static final List<String> NAMES = List.of("alice", "bob", "carol", "dave", "erin");
  static final NodeId FAR_END = NodeId.of(NAMES.get(NAMES.size() - 1));
  static final String KEY = "printer";

  private final List<Earshot> nodes = new ArrayList<>();
  private @Nullable Process farEnd;

  /** The far end's process. It takes its port and its peer's, and ends with its parent. */
  public static void main(String[] ports) throws IOException {
    try (Earshot node = start(FAR_END.value(), ports[0], ports[1])) {
      node.publish(Offer.of(KEY, "ipp://erin.example/laser"));
      System.in.transferTo(OutputStream.nullOutputStream());
    }
  }

  void start() throws IOException {
    List<String> ports = freePorts();
    int last = NAMES.size() - 1;
    farEnd =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                DemoNetwork.class.getName(),
                ports.get(last),
                ports.get(last - 1))
            .redirectOutput(Redirect.INHERIT)
            .redirectError(Redirect.INHERIT)
            .start();
    for (int i = 0; i < last; i++) {
      nodes.add(start(NAMES.get(i), ports.get(i), i == 0 ? null : ports.get(i - 1)));
    }
  }

  Earshot nearEnd() {
    return nodes.get(0);
  }

  Earshot nextToFarEnd() {
    return nodes.get(nodes.size() - 1);
  }

  void killFarEnd() {
    if (farEnd != null) {
      farEnd.destroyForcibly();
    }
  }

  @Override
  public void close() {
    killFarEnd();
    nodes.forEach(Earshot::close);
  }

  private static Earshot start(String id, String port, @Nullable String peerPort) {
    return Earshot.builder("demo")
        .id(id)
        .set("udp.interfaces", "127.0.0.1")
        .set("udp.group", "none")
        .set("udp.port", port)
        .set("udp.peers", peerPort == null ? "" : "127.0.0.1:" + peerPort)
        .start();
  }

  /** Stays below the ports that systems hand out, which the nodes' other sockets may get. */
  private static List<String> freePorts() throws IOException {
    List<String> ports = new ArrayList<>();
    int first = 20_000 + 10 * (int) (ProcessHandle.current().pid() % 400);
    for (int port = first; ports.size() < NAMES.size(); port++) {
      try (DatagramSocket trial = new DatagramSocket(port)) {
        ports.add(Integer.toString(trial.getLocalPort()));
      } catch (IOException taken) {
        if (port > first + 500) {
          throw new IOException("found no free UDP port: " + taken.getMessage(), taken);
        }
      }
    }
    return ports;
  }
}
