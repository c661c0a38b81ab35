package dev.earshot.bench.peers;

import dev.earshot.lab.Await;
import dev.earshot.lab.Lab;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * A library's jars, copied so that a build cannot change them under a run. Its JVMs share an
 * archive of classes, which lets many more of them fit the machine.
 */
record Library(String name, Path folder, String classPath, int jars, long bytes) {
  private static final List<String> SMALL_JVM =
      List.of(
          "-Xms12m",
          "-Xmx96m",
          "-XX:+UseSerialGC",
          "-XX:TieredStopAtLevel=1",
          "-XX:-UsePerfData",
          "-Xlog:disable");

  /** Takes the library from its module, and runs two nodes to learn which classes it loads. */
  static Library install(Path modules, String name, Path scratch) throws IOException {
    Path folder = Files.createDirectories(scratch.resolve(name));
    Path built = modules.resolve(name).resolve("target");
    List<Path> jars = new ArrayList<>();
    long bytes = 0;
    for (String jar : Files.readString(built.resolve("libraries.txt")).split(":", -1)) {
      jars.add(Path.of(jar));
      bytes += Files.size(Path.of(jar));
    }
    int count = jars.size();
    jars.addAll(List.of(built.resolve("node.jar"), modules.resolve("agent/target/node.jar")));
    List<String> copies = new ArrayList<>();
    for (Path jar : jars) {
      Path copy = folder.resolve(copies.size() + "-" + jar.getFileName());
      copies.add(Files.copy(jar, copy, StandardCopyOption.REPLACE_EXISTING).toString());
    }
    Library library =
        new Library(name, folder, String.join(File.pathSeparator, copies), count, bytes);
    library.archiveClasses();
    return library;
  }

  private void archiveClasses() {
    Path log = folder.resolve("archive.log");
    try (Lab lab = new Lab()) {
      PresenceLog presence = new PresenceLog();
      launch(NodeHost.in(lab, 0, presence), List.of(), log).start("n0");
      AgentProcess second =
          launch(
              NodeHost.in(lab, 1, presence), List.of("-XX:ArchiveClassesAtExit=" + archive()), log);
      second.start("n1");
      Await.until(name + " nodes meet", () -> presence.sees(1, "n0"));
      second.stop();
      second.end();
    }
  }

  Map<Measure, Double> weigh(AgentProcess node) {
    Map<Measure, Double> all = new EnumMap<>(node.weigh());
    all.put(Measure.JARS, (double) jars);
    all.put(Measure.JAR_SIZE, bytes / 1e6);
    return all;
  }

  /** Returns the option by which a JVM uses the archive. */
  String shareClasses() {
    return "-XX:SharedArchiveFile=" + archive();
  }

  private Path archive() {
    return folder.resolve("classes.jsa");
  }

  AgentProcess launch(NodeHost nodeHost, List<String> options, Path log) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(SMALL_JVM);
    command.addAll(options);
    command.add("-Daddress=" + NodeHost.address(nodeHost.node()));
    command.add("-Dseed=" + NodeHost.address(0));
    command.add("-Djdk.net.hosts.file=" + hostsFile(nodeHost));
    command.addAll(List.of("-cp", classPath, "dev.earshot.peers." + name + ".Node"));
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectError(Redirect.appendTo(log.toFile()));
    return new AgentProcess(name, nodeHost, nodeHost.host().launch(builder));
  }

  /** All hosts have the machine's name. This makes it resolve to the node's own address. */
  private Path hostsFile(NodeHost nodeHost) {
    try {
      String machine = Files.readString(Path.of("/proc/sys/kernel/hostname")).strip();
      return Files.writeString(
          Files.createTempFile(folder, "hosts", ""),
          "%s %s\n127.0.0.1 localhost\n".formatted(NodeHost.address(nodeHost.node()), machine));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
