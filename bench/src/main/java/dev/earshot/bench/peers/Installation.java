package dev.earshot.bench.peers;

import dev.earshot.bench.Options;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The programs of the systems in a run. Debian's packages are only unpacked, since to install them
 * would start daemons on the machine's own network.
 */
final class Installation {
  private static final String BABELD =
      """
      apt-get -qq download babeld libb2-1 && dpkg -x libb2-1_*.deb . &&
        dpkg -x babeld_*.deb . && cp usr/lib/*/libb2.so.1 usr/sbin
      """;
  private static final String SERF = "apt-get -qq download serf && dpkg -x serf_*.deb .";
  private static final String ZENOH =
      """
      [ -d "$1" ] || micromamba create -q -y -p "$1" -c conda-forge --override-channels libzenohc=1.7.2
      cc -O2 "$2" -I"$1/include" -L"$1/lib" -lzenohc -Wl,-rpath,"$1/lib" -o node
      """;

  private final Map<String, Library> libraries = new HashMap<>();
  private final Map<String, Path> programs = new HashMap<>();

  Installation(List<Contender> contenders, Options options, Path bench, Path scratch)
      throws IOException {
    for (Contender contender : contenders) {
      String system = contender.system;
      if (contender.isJvm() && !libraries.containsKey(system)) {
        libraries.put(system, Library.install(bench.resolve("peers"), system, scratch));
      } else if (!contender.isJvm() && contender.isPeer()) {
        programs.put(system, fetch(system, options, bench.toAbsolutePath()));
      }
    }
  }

  /** A JVM whose first start is timed loads its own classes. The others share an archive. */
  Program launch(Contender contender, NodeHost nodeHost, boolean isTimed, Path log) {
    Library library = libraries.get(contender.system);
    if (library != null) {
      List<String> options = new ArrayList<>(contender.options());
      if (!isTimed) {
        options.add(library.shareClasses());
      }
      return library.launch(nodeHost, options, log);
    }
    Path program = Objects.requireNonNull(programs.get(contender.system));
    return switch (contender.system) {
      case "babeld" -> new Babeld(program, nodeHost, contender.options(), log);
      case "serf" -> new Serf(program, nodeHost);
      default -> {
        ProcessBuilder builder =
            new ProcessBuilder(program.toString()).redirectError(Redirect.appendTo(log.toFile()));
        yield new AgentProcess(contender.system, nodeHost, nodeHost.host().launch(builder));
      }
    };
  }

  /** Returns what a running node costs, as far as that is known. */
  Map<Measure, Double> weigh(Contender contender, Program node) {
    Library library = libraries.get(contender.system);
    return library != null && node instanceof AgentProcess jvm ? library.weigh(jvm) : Map.of();
  }

  private static Path fetch(String system, Options options, Path bench) throws IOException {
    Path folder = Files.createDirectories(bench.resolve("target").resolve(system));
    Path given =
        options.text("--" + system).map(path -> Path.of(path).toAbsolutePath()).orElse(null);
    if (system.equals("zenoh")) {
      Path prefix = Objects.requireNonNullElse(given, folder.resolve("prefix"));
      Files.deleteIfExists(folder.resolve("node"));
      return make(system, folder, "node", ZENOH, prefix, bench.resolve("peers/zenoh/node.c"));
    }
    if (given != null) {
      return given;
    }
    return system.equals("serf")
        ? make(system, folder, "usr/bin/serf", SERF)
        : make(system, folder, "usr/sbin/babeld", BABELD);
  }

  private static Path make(String system, Path folder, String file, String script, Path... paths)
      throws IOException {
    Path program = folder.resolve(file);
    if (!Files.exists(program)) {
      List<String> command = new ArrayList<>(List.of("sh", "-c", "exec >&2\n" + script, "sh"));
      List.of(paths).forEach(path -> command.add(path.toString()));
      new ProcessBuilder(command).directory(folder.toFile()).inheritIO().start().onExit().join();
    }
    if (!Files.exists(program)) {
      throw Options.usage("Could not fetch %s. Give its path with --%1$s.".formatted(system));
    }
    return program;
  }
}
