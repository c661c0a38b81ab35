package dev.earshot.bench.share;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.Keys;
import dev.earshot.bench.Options;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Times the file-sharing sample over three hops. Every run has fresh JVMs with 64 MiB of heap. It
 * needs Linux and root.
 *
 * <pre>
 * bench/run share [--part transfer,loss,index] [--runs 3] [--megabytes 200] [--files 10000]
 * </pre>
 */
public final class Study {
  private static final int MB = 1_000_000;
  private static final String NAME = "film.bin";

  private final Path scratch;
  private final int runs;
  private final int megabytes;
  private final SplittableRandom random = new SplittableRandom(1);

  private Study(Path scratch, Options options) {
    this.scratch = scratch;
    runs = options.integer("--runs", 3);
    megabytes = options.integer("--megabytes", 200);
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    Options options = new Options(args, "--part", "--runs", "--megabytes", "--files");
    List<String> parts = options.someOf("--part", List.of("transfer", "loss", "index"));
    Study study = new Study(Files.createTempDirectory("earshot-share"), options);
    try {
      for (String part : parts) {
        switch (part) {
          case "transfer" -> study.transfer();
          case "loss" -> study.loss();
          default -> study.index(options.integer("--files", 10_000));
        }
      }
    } finally {
      try (Stream<Path> paths = Files.walk(study.scratch)) {
        paths.sorted(Comparator.reverseOrder()).forEach(path -> path.toFile().delete());
      }
    }
  }

  private record Timings(List<String> options, Summary whole, Summary blocks, Summary cpu) {
    Timings(String... options) {
      this(List.of(options), new Summary(), new Summary(), new Summary());
    }
  }

  /** Runs with and without a key take turns, so that both meet the same disturbances. */
  private void transfer() throws IOException, InterruptedException {
    Map<String, Timings> kinds = new LinkedHashMap<>();
    kinds.put("no key", new Timings());
    kinds.put("with a key", new Timings("--set", "key=" + Keys.newNetworkKey()));
    for (int run = 0; run < runs; run++) {
      for (Timings timings : kinds.values()) {
        transferOnce(timings);
      }
    }
    Table table =
        new Table(
            megabytes + " MB",
            "MB/s, whole command",
            "MB/s, from first request",
            "CPU s of all four");
    kinds.forEach(
        (name, t) ->
            table.row(name, t.whole.format("%.1f"), t.blocks.format("%.1f"), t.cpu.format("%.1f")));
  }

  private void transferOnce(Timings timings) throws IOException, InterruptedException {
    Path downloads = Files.createTempDirectory(scratch, "downloads");
    try (Line line = new Line(scratch, 0, timings.options)) {
      Line.awaitLine(line.serve(requireNonNull(film().getParent())), "Sharing");
      Duration before = line.serversCpu();
      long began = System.nanoTime();
      Process get = line.ask("get", NAME, "--to", downloads.toString());
      Line.awaitLine(get, "Getting");
      long asked = System.nanoTime();
      Duration own = Duration.ZERO;
      while (!get.waitFor(50, MILLISECONDS)) {
        own = get.info().totalCpuDuration().orElse(own);
      }
      timings.whole.add(megabytes / secondsSince(began));
      timings.blocks.add(megabytes / secondsSince(asked));
      timings.cpu.add(line.serversCpu().minus(before).plus(own).toMillis() / 1e3);
      verify(get, downloads);
    }
  }

  private void loss() throws IOException, InterruptedException {
    Summary seconds = new Summary();
    Summary kept = new Summary();
    for (int run = 0; run < runs; run++) {
      Path downloads = Files.createTempDirectory(scratch, "downloads");
      try (Line line = new Line(scratch, 5, List.of())) {
        Line.awaitLine(line.serve(requireNonNull(film().getParent())), "Sharing");
        long began = System.nanoTime();
        Process first = line.ask("get", NAME, "--to", downloads.toString());
        while (bytesIn(downloads) < (long) megabytes * MB / 2) {
          if (first.waitFor(20, MILLISECONDS)) {
            throw new IOException("It ended early: " + first.errorReader(UTF_8).lines().toList());
          }
        }
        first.destroyForcibly().waitFor();
        kept.add((double) bytesIn(downloads) / MB);
        Process second = line.ask("get", NAME, "--to", downloads.toString());
        if (!Line.awaitLine(second, "Getting").contains("resuming at")) {
          throw new IOException("It did not resume");
        }
        second.waitFor();
        seconds.add(secondsSince(began));
        verify(second, downloads);
      }
    }
    new Table(megabytes + " MB", "MB kept at the kill", "s to the right file, both commands")
        .row("5% loss on each link, both ways", kept.format("%.0f"), seconds.format("%.1f"));
  }

  /** Starts the holder and the search together. The file sought is the last to be published. */
  private void index(int count) throws IOException, InterruptedException {
    Path folder = scratch.resolve("many");
    for (int i = 0; i < count; i++) {
      byte[] content = new byte[i == 0 ? 20_001 : random.nextInt(20_000)];
      random.nextBytes(content);
      String name =
          i == 0 ? "Crème brûlée.txt" : "Field notes %d, day %d.txt".formatted(i, i % 365);
      Files.write(Files.createDirectories(folder.resolve("box " + i % 100)).resolve(name), content);
    }
    Summary one = new Summary();
    Summary every = new Summary();
    for (int run = 0; run < runs; run++) {
      try (Line line = new Line(scratch, 0, List.of())) {
        long began = System.nanoTime();
        line.serve(folder);
        requireLines(line.ask("search", "creme", "BRULEE", "--wait", "60s"), 1);
        one.add(secondsSince(began));
        began = System.nanoTime();
        requireLines(line.ask("search", "--limit", "" + count), count);
        every.add(secondsSince(began));
      }
    }
    new Table("Files", "s from the start of serve to the last file found", "s to list them all")
        .row(count, one.format("%.1f"), every.format("%.1f"));
  }

  private Path film() throws IOException {
    Path film = Files.createDirectories(scratch.resolve("shared")).resolve(NAME);
    if (!Files.exists(film)) {
      try (OutputStream out = Files.newOutputStream(film)) {
        byte[] megabyte = new byte[MB];
        for (int i = 0; i < megabytes; i++) {
          random.nextBytes(megabyte);
          out.write(megabyte);
        }
      }
    }
    return film;
  }

  private void verify(Process get, Path downloads) throws IOException {
    Path copy = downloads.resolve(NAME);
    if (get.exitValue() != 0 || Files.mismatch(film(), copy) >= 0) {
      throw new IOException("The download failed: " + get.errorReader(UTF_8).lines().toList());
    }
    Files.delete(copy);
  }

  private static void requireLines(Process search, int expected)
      throws IOException, InterruptedException {
    long lines = search.inputReader(UTF_8).lines().count();
    if (search.waitFor() != 0 || lines != expected) {
      throw new IOException(lines + " files found: " + search.errorReader(UTF_8).lines().toList());
    }
  }

  private static long bytesIn(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.mapToLong(file -> file.toFile().length()).sum();
    }
  }

  private static double secondsSince(long nanos) {
    return (System.nanoTime() - nanos) / 1e9;
  }
}
