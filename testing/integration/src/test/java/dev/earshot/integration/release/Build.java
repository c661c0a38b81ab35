package dev.earshot.integration.release;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.lab.Host;
import java.io.File;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A checkout in which the jars are built: today's, or that of a release. */
record Build(String name, Path root) {
  static final Build TODAY = new Build("today", Path.of("../..").toAbsolutePath().normalize());

  /** Returns the checkouts in the folder that the property {@code releases} names. */
  static List<Build> releases() throws IOException {
    String folder = requireNonNull(System.getProperty("releases"), "Run these by .ci/compatible");
    try (Stream<Path> roots = Files.list(Path.of(folder))) {
      return roots.sorted().map(root -> new Build(root.getFileName().toString(), root)).toList();
    }
  }

  Path jarOf(String module) throws IOException {
    List<Path> jars = new ArrayList<>();
    try (DirectoryStream<Path> found =
        Files.newDirectoryStream(root.resolve(module + "/target"), "earshot-*[0-9T].jar")) {
      found.forEach(jars::add);
    }
    assertThat(jars).as("the jar of %s in %s", module, root).hasSize(1);
    return jars.get(0);
  }

  /** Starts this build's {@code earshot} command. */
  Program command(Host host, String... arguments) {
    return java(host, List.of("-jar", commandJar()), List.of(arguments));
  }

  /** Starts a class of these tests on this build's library. */
  Program app(Host host, Class<?> main, List<String> arguments) {
    String classPath = commandJar() + File.pathSeparator + "target/test-classes";
    return java(host, List.of("-cp", classPath, main.getName()), arguments);
  }

  @Override
  public String toString() {
    return name;
  }

  private String commandJar() {
    return root.resolve("cli/target/earshot.jar").toString();
  }

  private Program java(Host host, List<String> what, List<String> arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx128m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"));
    command.addAll(what);
    command.addAll(arguments);
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().put("LC_ALL", "C.UTF-8");
    return new Program(name + " on " + host.name() + " " + arguments, host.launch(builder));
  }
}
