package dev.earshot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.lab.Await;
import dev.earshot.lab.Host;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** The command in a process of its own on a lab's host, under LANG=C and with no input. */
final class Launched {
  final Process process;
  final List<String> out = new CopyOnWriteArrayList<>();
  final List<String> err = new CopyOnWriteArrayList<>();
  private final List<Thread> readers;

  /** A shell reads the arguments. They reach it as UTF-8 whatever this JVM's locale. */
  Launched(Host host, String arguments) {
    this(host, arguments, Map.of());
  }

  Launched(Host host, String arguments, Map<String, String> environment) {
    ProcessBuilder shell = new ProcessBuilder("sh");
    shell.environment().putAll(environment);
    shell.environment().put("LC_ALL", "C");
    shell.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    process = host.launch(shell);
    String script =
        "exec '%s' -Xmx96m -XX:+UseSerialGC -XX:TieredStopAtLevel=1 %s %s\n"
            .formatted(
                Path.of(System.getProperty("java.home"), "bin", "java"),
                Main.class.getName(),
                arguments);
    try (var in = process.getOutputStream()) {
      in.write(script.getBytes(UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    readers = List.of(read(process.inputReader(UTF_8), out), read(process.errorReader(UTF_8), err));
  }

  /** Starts {@code earshot node}, and waits until it runs. */
  static Launched node(Host host, String arguments) {
    Launched node = new Launched(host, "node " + arguments);
    Await.until("the node runs", () -> node.err.stream().anyMatch(l -> l.contains("runs in")));
    return node;
  }

  static Run run(Host host, String arguments) {
    return new Launched(host, arguments).end();
  }

  Duration awaitLine(String line) {
    return Await.until(line, () -> out.contains(line));
  }

  Run end() {
    Await.until(
        "the command ends",
        () -> !process.isAlive() && readers.stream().noneMatch(Thread::isAlive));
    return new Run(process.exitValue(), String.join("\n", out), String.join("\n", err));
  }

  private static Thread read(BufferedReader reader, List<String> lines) {
    Thread thread =
        new Thread(
            () -> {
              try {
                reader.lines().forEach(lines::add);
              } catch (UncheckedIOException expected) {
                // The lab has ended the process.
              }
            });
    thread.start();
    return thread;
  }
}
