package dev.earshot.bench.services;

import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import dev.earshot.lab.Await;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;

/** Has curl at host a fetch files from Python's HTTP server at host z, by forward and expose. */
final class Transfers {
  private static final String URL = "http://127.0.0.1:9000/";
  private static final int MB = 1_000_000;
  private static final int CONNECTIONS = 200;

  private Transfers() {}

  static void bulk(int runs) throws IOException, InterruptedException {
    Summary speed = new Summary();
    int whole = 0;
    for (int run = 0; run < runs; run++) {
      try (Site site = new Site("ab", "bc", "cz")) {
        Path file = write(site, "file", 200 * MB);
        site.earshot("b", "node");
        site.earshot("c", "node");
        serve(site);
        long began = System.nanoTime();
        site.launch("a", List.of("curl", "-sS", "-o", "copy", URL + "file")).waitFor();
        speed.add(200 / ((System.nanoTime() - began) / 1e9));
        whole += isCopy(site, "copy", file) ? 1 : 0;
      }
    }
    new Table("200 MB over three hops", "Whole", "MB/s")
        .row("64 MiB of heap a node", whole + " of " + runs, speed.format("%.1f"));
  }

  /** Of the two first relays, the one that carries the bytes is killed. */
  static void crowd(int runs) throws IOException, InterruptedException {
    Summary seconds = new Summary();
    int whole = 0;
    for (int run = 0; run < runs; run++) {
      try (Site site = new Site("ab", "ac", "bd", "cd", "dz")) {
        site.hosts.values().forEach(host -> host.lose(5));
        Path file = write(site, "file", MB / 4);
        Process b = site.earshot("b", "node");
        Process c = site.earshot("c", "node");
        site.earshot("d", "node");
        serve(site);
        long began = System.nanoTime();
        String urls = "%sfile?[1-%d]".formatted(URL, CONNECTIONS);
        Process curl =
            site.launch(
                "a",
                List.of(
                    "curl",
                    "-sS",
                    "-Z",
                    "--parallel-immediate",
                    "--parallel-max",
                    "" + CONNECTIONS,
                    "-o",
                    "copy#1",
                    urls));
        Await.until("a fifth has passed", () -> site.host("z").bytesSent("dz") > 10 * MB);
        boolean byB = site.host("b").bytesSent("ab") > site.host("c").bytesSent("ac");
        (byB ? b : c).destroyForcibly();
        if (curl.waitFor() != 0) {
          System.err.println(site.log("a") + site.log("z"));
        }
        seconds.add((System.nanoTime() - began) / 1e9);
        for (int i = 1; i <= CONNECTIONS; i++) {
          whole += isCopy(site, "copy" + i, file) ? 1 : 0;
        }
      }
    }
    new Table("200 connections of 250 kB", "Whole", "s")
        .row(
            "5% loss, a relay killed", whole + " of " + CONNECTIONS * runs, seconds.format("%.1f"));
  }

  /** Each small request is a new connection, and its answer shares the bulk's direction. */
  static void beside(int runs) throws IOException, InterruptedException {
    Table table = new Table("6 Mbit/s, three hops", "Median, ms", "95%, ms", "Bulk, Mbit/s");
    for (int run = 1; run <= runs; run++) {
      try (Site site = new Site("ab", "bc", "cz")) {
        site.limit(6_000_000);
        write(site, "file", 100 * MB);
        write(site, "small", 500);
        site.earshot("b", "node");
        site.earshot("c", "node");
        serve(site);
        long began = System.nanoTime();
        Process bulk = site.launch("a", List.of("curl", "-sS", "-o", "copy", URL + "file"));
        Thread.sleep(3_000);
        Summary millis = new Summary();
        for (int i = 0; i < 100; i++) {
          String took =
              site.host("a").run("curl -fsS -o /dev/null -w '%{time_total}' " + URL + "small");
          millis.add(1e3 * Double.parseDouble(took.strip()));
        }
        if (!bulk.isAlive()) {
          throw new IOException("The bulk transfer ended early: " + site.log("a"));
        }
        double rate = 8e3 * Files.size(site.folder.resolve("copy")) / (System.nanoTime() - began);
        table.row(
            "Run " + run,
            Table.cell("%.0f", millis.median()),
            Table.cell("%.0f", millis.percentile(95)),
            Table.cell("%.1f", rate));
      }
    }
  }

  private static void serve(Site site) {
    site.launch("z", List.of("python3", "-u", "-m", "http.server", "8000", "--bind", "127.0.0.1"));
    site.earshot("z", "expose", "files", "8000");
    site.earshot("a", "forward", "files", "9000");
    site.awaitLog("z", "Serving HTTP");
    site.awaitLog("a", "Instances on");
  }

  private static Path write(Site site, String name, int size) throws IOException {
    Path file = site.folder.resolve(name);
    SplittableRandom random = new SplittableRandom(1);
    try (OutputStream out = Files.newOutputStream(file)) {
      byte[] piece = new byte[Math.min(size, MB)];
      for (int written = 0; written < size; written += piece.length) {
        random.nextBytes(piece);
        out.write(piece);
      }
    }
    return file;
  }

  private static boolean isCopy(Site site, String name, Path original) throws IOException {
    Path copy = site.folder.resolve(name);
    return Files.exists(copy) && Files.mismatch(copy, original) < 0;
  }
}
