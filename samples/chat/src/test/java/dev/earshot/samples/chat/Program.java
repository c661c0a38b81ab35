package dev.earshot.samples.chat;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.lab.Await;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The chat in a process of its own. It stays on loopback, and hears only the peers it is given. */
record Program(Process process, Path output) implements AutoCloseable {
  static Program start(Path data, String id, int udpPort, String... more) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx96m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(ChatCommand.class.getName(), "--id", id, "--data", data.toString()));
    command.addAll(List.of("--set", "udp.interfaces=127.0.0.1", "--set", "udp.group=none"));
    command.addAll(List.of("--set", "udp.port=" + udpPort));
    command.addAll(List.of(more));
    Path output = Files.createTempFile(data, "output", ".txt");
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    return new Program(builder.redirectOutput(output.toFile()).start(), output);
  }

  /** Stays below the ports that systems hand out, which another socket may get meanwhile. */
  static int freeUdpPortAfter(int port) {
    int first = Math.max(port, 25_000 + 10 * (int) (ProcessHandle.current().pid() % 400)) + 1;
    for (int next = first; ; next++) {
      try (var unused = new DatagramSocket(next, InetAddress.getLoopbackAddress())) {
        return next;
      } catch (IOException taken) {
        if (next > first + 500) {
          throw new UncheckedIOException(taken);
        }
      }
    }
  }

  String said() {
    try {
      return new String(Files.readAllBytes(output), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits until the page is served. */
  int port() {
    Matcher address = Pattern.compile("http://127.0.0.1:(\\d+)/").matcher("");
    Await.until("the page's address", () -> address.reset(said()).find() || !process.isAlive());
    if (!address.reset(said()).find()) {
      throw new AssertionError(said());
    }
    return Integer.parseInt(address.group(1));
  }

  int exitCode() {
    Await.until("the end of the program", () -> !process.isAlive());
    return process.exitValue();
  }

  void signal(String name) throws IOException {
    new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()).start().onExit().join();
  }

  /** Does what Ctrl-C does. */
  void quit() {
    process.destroy();
    exitCode();
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
