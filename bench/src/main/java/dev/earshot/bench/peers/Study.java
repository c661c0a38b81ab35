package dev.earshot.bench.peers;

import dev.earshot.bench.Options;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/**
 * Runs Earshot and its peers in network namespaces, and prints and draws the comparison. It needs
 * Linux, root, iproute2 and nftables. docs/reference/comparison.md explains the options.
 */
public final class Study {
  private Study() {}

  public static void main(String[] args) throws IOException {
    Options options =
        new Options(
            args,
            "--systems",
            "--networks",
            "--idle",
            "--window",
            "--rounds",
            "--seed",
            "--jvms",
            "--babeld",
            "--serf",
            "--zenoh",
            "--out",
            "--from");
    Path bench = Path.of(System.getProperty("bench", "bench"));
    Path out = options.text("--out").map(Path::of).orElse(bench.resolve("target/comparison"));
    Files.createDirectories(out);
    Path file = options.text("--from").map(Path::of).orElse(out.resolve("samples.csv"));
    boolean complete = options.text("--from").isPresent() || measure(options, bench, file);
    Samples samples;
    try {
      samples = Samples.read(file);
    } catch (IOException e) {
      throw Options.usage("Cannot read the samples: " + e);
    }
    new Report(samples).print();
    RangeChart.drawAll(samples, out);
    System.err.println("The plots are in " + out);
    System.exit(complete ? 0 : 1);
  }

  private static boolean measure(Options options, Path bench, Path file) throws IOException {
    List<Contender> contenders = choose(options, "--systems", Contender.values());
    List<Network> networks =
        options.text("--networks").isPresent()
            ? choose(options, "--networks", Network.values())
            : List.of(Network.LAN10, Network.CHAIN, Network.SLOW);
    Trial.Plan plan =
        new Trial.Plan(
            Duration.ofSeconds(Math.max(1, options.integer("--idle", 120))),
            Duration.ofSeconds(options.integer("--window", 200)),
            options.integer("--rounds", 5));
    int jvms = Math.max(1, options.integer("--jvms", 63));
    boolean real = contenders.stream().anyMatch(c -> c != Contender.SIMULATED);
    if (real && !System.getProperty("user.name", "").equals("root")) {
      throw Options.usage("Network namespaces need root. Only --systems simulated runs without.");
    }
    Path scratch = Files.createTempDirectory(bench.resolve("target"), "run-").toAbsolutePath();
    Installation installation = new Installation(contenders, options, bench, scratch);
    return new Run(plan, Samples.create(file), installation, scratch, jvms)
        .all(contenders, networks, options.integer("--seed", 1));
  }

  private static <T extends Enum<T>> List<T> choose(Options options, String option, T[] all) {
    List<String> words = List.of(all).stream().map(Study::word).toList();
    return options.someOf(option, words).stream()
        .distinct()
        .map(w -> all[words.indexOf(w)])
        .toList();
  }

  /** Returns a constant as it is written in options and file names. */
  static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
