package dev.earshot.bench.services;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.lab.Await;
import dev.earshot.lab.Host;
import dev.earshot.lab.Lab;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Hosts with a wire for each link, no IP routing and a scratch folder. They run the shipped jars.
 */
final class Site implements AutoCloseable {
  private static final Path ROOT = Path.of(System.getProperty("bench", "bench"), "..");

  final Path folder = Files.createTempDirectory("earshot-services");
  final Map<String, Host> hosts = new LinkedHashMap<>();

  private final Lab lab = new Lab();
  private final List<String> links;

  /** Each link names its hosts by one letter each, as in "ab". */
  Site(String... links) throws IOException {
    this.links = List.of(links);
    for (int wire = 0; wire < links.length; wire++) {
      for (int end = 0; end < links[wire].length(); end++) {
        host(links[wire].substring(end, end + 1))
            .plug(links[wire], "10.9.%d.%d/24".formatted(wire, end + 1));
      }
    }
  }

  Host host(String name) {
    return hosts.computeIfAbsent(name, lab::host);
  }

  /** Limits what each host can send on each wire, behind a queue of 200 ms. */
  void limit(int bitsPerSecond) {
    for (String link : links) {
      for (int end = 0; end < link.length(); end++) {
        host(link.substring(end, end + 1))
            .run(
                "tc qdisc add dev %s root tbf rate %dbit burst 3100 latency 200ms"
                    .formatted(link, bitsPerSecond));
      }
    }
  }

  /** Runs the command with 64 MiB of heap, as a node with the host's name. */
  Process earshot(String host, String... arguments) {
    return launch(host, earshotCommand(host, arguments));
  }

  static List<String> earshotCommand(String id, String... arguments) {
    List<String> all = new ArrayList<>(List.of(arguments));
    all.addAll(List.of("--id", id));
    return jarCommand("-Xmx64m", "cli/target/earshot.jar", all);
  }

  Process jar(String host, String jvmOption, String jar, List<String> arguments) {
    return launch(host, jarCommand(jvmOption, jar, arguments));
  }

  private static List<String> jarCommand(String jvmOption, String jar, List<String> arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:+UseSerialGC", jvmOption, "-jar", ROOT.resolve(jar).toString()));
    command.addAll(arguments);
    return command;
  }

  /** Starts a program in the scratch folder, where its output goes to the host's log. */
  Process launch(String host, List<String> command) {
    return host(host)
        .launch(
            new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(logOf(host).toFile())));
  }

  /** Waits until the host's programs have printed that text. */
  void awaitLog(String host, String text) {
    Await.until(host + " prints " + text, () -> log(host).contains(text));
  }

  String log(String host) {
    try {
      return new String(Files.readAllBytes(logOf(host)), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    lab.close();
    try (Stream<Path> paths = Files.walk(folder)) {
      paths.sorted(Comparator.reverseOrder()).forEach(path -> path.toFile().delete());
    }
  }

  private Path logOf(String host) {
    return folder.resolve(host + ".log");
  }
}
