package dev.earshot.bench.light;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.earshot.bench.Options;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import dev.earshot.lab.Host;
import dev.earshot.lab.Lab;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Weighs the jars of the starter, whole and light, and times the first {@code start()} of a JVM
 * with default options on each. The set-ups take turns, in a network namespace with one wire, so it
 * needs root. It has Maven list the jars of this checkout, and of another to compare with.
 *
 * <pre>
 * bench/run light [--runs 10] [--against CHECKOUT]
 * </pre>
 */
public final class Study {
  /** What is left once Vert.x and Micrometer are excluded. {@code .ci/package} checks that. */
  private static final String LIGHT = "(earshot|caffeine|jspecify|error_prone_annotations)-.*";

  private record Setup(String name, List<Path> jars, List<String> options, Summary millis) {
    Setup(String name, List<Path> jars, String... options) {
      this(name, jars, List.of(options), new Summary());
    }
  }

  private Study() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    Options options = new Options(args, "--runs", "--against");
    Path bench = Path.of(System.getProperty("bench", "bench")).toAbsolutePath();
    List<Path> all = jarsOf(bench.resolve(".."));
    List<Setup> setups = new ArrayList<>();
    if (options.text("--against").isPresent()) {
      Path other = Path.of(options.text("--against").orElseThrow()).toAbsolutePath();
      setups.add(new Setup("The other checkout", jarsOf(other)));
    }
    setups.add(new Setup("The starter", all));
    setups.add(new Setup("The starter, `udp.sockets=jdk`", all, "-Dearshot.udp.sockets=jdk"));
    setups.add(
        new Setup("Light", all.stream().filter(j -> j.toFile().getName().matches(LIGHT)).toList()));

    Path program = extractProgram(bench.resolve("target/light"));
    Table table = new Table("Set-up", "Sockets", "Jars", "MB", "First `start()`, ms");
    int runs = options.integer("--runs", 10);
    try (Lab lab = new Lab()) {
      Host host = lab.host("app").plug("lan", "10.0.0.1/24");
      for (int run = 1; run <= runs; run++) {
        for (Setup setup : setups) {
          String sockets = time(host, program, setup);
          if (run == runs) {
            double bytes = setup.jars().stream().mapToLong(jar -> jar.toFile().length()).sum();
            table.row(
                setup.name(),
                sockets,
                setup.jars().size(),
                Table.cell("%.2f", bytes / 1e6),
                setup.millis().format("%.0f"));
          }
        }
      }
    }
  }

  /** Returns the sockets that the node used. */
  private static String time(Host host, Path program, Setup setup) throws InterruptedException {
    List<String> path = new ArrayList<>(List.of(program.toString()));
    setup.jars().forEach(jar -> path.add(jar.toString()));
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(setup.options());
    command.addAll(
        List.of("-cp", String.join(File.pathSeparator, path), FirstStart.class.getName()));
    Process process = host.launch(new ProcessBuilder(command).redirectError(Redirect.INHERIT));
    List<String> lines = process.inputReader(UTF_8).lines().limit(2).toList();
    // Netty would keep the JVM for another second.
    process.destroy();
    process.waitFor();
    if (lines.size() < 2) {
      throw new IllegalStateException(setup.name() + " did not start.");
    }
    setup.millis().add(Long.parseLong(lines.get(0)) / 1e6);
    return lines.get(1);
  }

  /** The jar of the studies holds Vert.x too, so the program must run from elsewhere. */
  private static Path extractProgram(Path folder) throws IOException {
    String name = FirstStart.class.getName().replace('.', '/') + ".class";
    Path file = folder.resolve(name);
    Files.createDirectories(requireNonNull(file.getParent()));
    try (InputStream in = requireNonNull(Study.class.getResourceAsStream("/" + name))) {
      Files.copy(in, file, StandardCopyOption.REPLACE_EXISTING);
    }
    return folder;
  }

  private static List<Path> jarsOf(Path checkout) throws IOException, InterruptedException {
    String command =
        "mvn -q -B -Dquick -Dmaven.test.skip -pl starter -am package"
            + " org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath"
            + " -DincludeScope=runtime -Dmdep.outputFile=target/jars.txt";
    ProcessBuilder maven = new ProcessBuilder(command.split(" ", -1)).directory(checkout.toFile());
    if (maven.inheritIO().start().waitFor() != 0) {
      throw Options.usage("Maven could not build " + checkout + ".");
    }
    Path target = checkout.resolve("starter/target");
    String listed = Files.readString(target.resolve("jars.txt")).strip();
    try (Stream<Path> built = Files.list(target)) {
      return Stream.concat(
              built.filter(file -> file.toFile().getName().matches("earshot-[\\d.]+jar")),
              Stream.of(listed.split(File.pathSeparator, -1)).map(Path::of))
          .toList();
    }
  }
}
