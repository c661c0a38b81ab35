package dev.earshot.bench.plots;

import dev.earshot.bench.Options;
import dev.earshot.bench.Plot;
import dev.earshot.bench.presence.PresenceCurves;
import dev.earshot.bench.structured.LookupCurves;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Measures the manual's plots in the simulator, prints their points, and draws them.
 *
 * <pre>
 * bench/run plots [--part idle,crash,lookup] [--into docs/plots] [--seeds 3] [--first-seed 1]
 * </pre>
 */
public final class Study {
  private Study() {}

  public static void main(String[] args) throws IOException {
    Options options = new Options(args, "--part", "--into", "--seeds", "--first-seed");
    List<String> parts = options.someOf("--part", List.of("idle", "crash", "lookup"));
    List<Long> seeds = options.seeds(1, 3);
    Path folder = Files.createDirectories(Path.of(options.text("--into").orElse("docs/plots")));
    for (String part : parts) {
      Plot plot =
          switch (part) {
            case "idle" -> PresenceCurves.idleTraffic(seeds);
            case "crash" -> PresenceCurves.crashDelay(seeds);
            default -> LookupCurves.bytes(seeds);
          };
      plot.print();
      plot.draw().write(folder.resolve(part + ".svg"));
    }
  }
}
