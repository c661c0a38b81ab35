package dev.earshot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.earshot.Earshot;
import dev.earshot.lab.Await;
import dev.earshot.lab.Host;
import dev.earshot.lab.Lab;
import dev.earshot.services.Service;
import dev.earshot.services.Services;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;

/** Services between real processes: the address that each caller gets, and the three commands. */
@Tag("lab")
@Execution(CONCURRENT)
class ServicesLabTest {
  private final Lab lab = new Lab();
  private final Host near = lab.host("near").plug("left", "10.1.0.1/24");
  private final Host relay =
      lab.host("relay").plug("left", "10.1.0.2/24").plug("right", "10.2.0.2/24");
  private final Host far = lab.host("far").plug("right", "10.2.0.3/24");

  /** Greets each caller. It takes an address, a port, and perhaps a name to advertise. */
  static final class Greeter {
    public static void main(String[] args) throws IOException {
      int port = Integer.parseInt(args[1]);
      try (ServerSocket server = new ServerSocket(port, 50, InetAddress.getAllByName(args[0])[0])) {
        if (args.length > 2) {
          Services.on(Earshot.builder("earshot").id(args[2]).start())
              .advertise(Service.of(args[2], port));
        }
        while (true) {
          try (Socket caller = server.accept()) {
            caller.getOutputStream().write("hello\n".getBytes(UTF_8));
          } catch (IOException expected) {
            // A caller that only tries the port leaves at once.
          }
        }
      }
    }
  }

  @AfterEach
  void close() {
    lab.close();
  }

  @Test
  void forwardLeadsToAnExposedPortBeyondARelayAndSaysWhatIsAmiss() {
    Launched.node(relay, "--id relay");
    Launched forward = new Launched(near, "forward files 9000");
    forward.awaitLine(
        "No healthy instance of \"files\". Connections are reset until there is one.");
    assertThat(read(near, 9000)).isEqualTo("failed");
    awaitError(forward, "No healthy instance is known");
    Run second = Launched.run(near, "forward files 9000");
    assertThat(second.code()).isOne();
    assertThat(second.err()).contains("127.0.0.1:9000", "in use");

    Launched expose = new Launched(far, "expose files 8000 --id far");
    forward.awaitLine("Instances on \"far\".");
    assertThat(read(near, 9000)).isEqualTo("failed");
    awaitError(forward, "Nothing listens behind \"files\" at port 8000");
    awaitError(expose, "Nothing listens behind \"files\" at port 8000");

    far.java(List.of(), Greeter.class, "10.2.0.3", "8000");
    Await.until("the greeting crosses the mesh", () -> read(near, 9000).equals("hello"));
  }

  @Test
  void eachCallerGetsAnAddressThatLeadsThere() {
    relay.java(List.of(), Greeter.class, "0.0.0.0", "7001", "any");
    far.java(List.of(), Greeter.class, "0.0.0.0", "7002", "far");
    relay.java(List.of(), Greeter.class, "127.0.0.1", "7003");
    new Launched(relay, "expose local 7003 --id local --with a=b");

    awaitList(
        near,
        """
        any any 1 hop 10.1.0.2:7001 healthy
        far far . hops unreachable:7002 healthy
        local local 1 hop mesh:7003 healthy a=b""");
    awaitList(far, "(?s)any any 1 hop 10.2.0.2:7001 healthy.*");
    awaitList(relay, "(?s).*local local 1 hop 127.0.0.1:7003 healthy a=b");

    relay.run("echo 1 > /proc/sys/net/ipv4/ip_forward");
    near.run("ip route add 10.2.0.0/24 via 10.1.0.2");
    far.run("ip route add 10.1.0.0/24 via 10.2.0.2");
    awaitList(near, "(?s).*far far . hops 10.2.0.3:7002 healthy.*");
  }

  private static String read(Host host, int port) {
    return host.run(
            "timeout 30 bash -c 'cat < /dev/tcp/127.0.0.1/%d' 2>/dev/null || echo failed"
                .formatted(port))
        .strip();
  }

  private static void awaitError(Launched command, String text) {
    Await.until(text, () -> command.err.stream().anyMatch(line -> line.contains(text)));
  }

  private static void awaitList(Host host, String pattern) {
    Await.until(
        pattern, () -> Launched.run(host, "services").out().replaceAll(" +", " ").matches(pattern));
  }
}
