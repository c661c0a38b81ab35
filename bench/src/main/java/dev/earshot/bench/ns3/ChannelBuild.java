package dev.earshot.bench.ns3;

import dev.earshot.bench.Options;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Compiles {@code channel.cc} against the system's ns-3, on first use and after a change. */
final class ChannelBuild {
  private static final String REMEDY = " On Debian: apt-get install g++ libns3-dev";

  private ChannelBuild() {}

  static Path program(Path bench) throws IOException, InterruptedException {
    Path source = bench.resolve("src/main/cpp/channel.cc");
    Path program = Files.createDirectories(bench.resolve("target")).resolve("ns3-channel");
    if (isOlder(program, source) || isOlder(program, source.resolveSibling("aodv.h"))) {
      compile(source, program);
    }
    return program;
  }

  private static boolean isOlder(Path program, Path source) throws IOException {
    return Files.notExists(program)
        || Files.getLastModifiedTime(program).compareTo(Files.getLastModifiedTime(source)) < 0;
  }

  private static void compile(Path source, Path program) throws InterruptedException {
    List<String> command =
        new ArrayList<>(List.of("g++", "-std=c++17", "-O1", "" + source, "-o", "" + program));
    for (String module :
        List.of(
            "aodv",
            "internet",
            "traffic-control",
            "wifi",
            "mobility",
            "propagation",
            "network",
            "core")) {
      command.add("-lns3-" + module);
    }
    try {
      if (new ProcessBuilder(command).inheritIO().start().waitFor() != 0) {
        throw Options.usage("Cannot compile " + source + ", which needs ns-3.37." + REMEDY);
      }
    } catch (IOException e) {
      throw Options.usage("Cannot run g++, which this study needs." + REMEDY);
    }
  }
}
