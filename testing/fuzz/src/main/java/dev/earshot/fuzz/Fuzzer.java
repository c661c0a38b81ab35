package dev.earshot.fuzz;

import com.sun.management.ThreadMXBean;
import dev.earshot.Keys;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.logging.Level;
import java.util.logging.Logger;

/** What Jazzer calls, and the targets by name. */
public final class Fuzzer {
  /** The same in every run, so that an input that is kept meets the same sessions again. */
  private static final String IDENTITY =
      "es1_AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8DoQe_884Qvh1w3RjnS8CZZ-TWMJulDV8d3IZkElUxuA";

  static final Map<String, Target> TARGETS =
      new TreeMap<>(
          Map.of(
              "datagrams", new Datagrams(),
              "frames-default", new Frames(Map.of()),
              "frames-papers",
                  new Frames(
                      Map.of(
                          "presence", "bloom",
                          "lookup", "valley-walk",
                          "status", "speed",
                          "neighbors", "trajectory")),
              "frames-others",
                  new Frames(
                      Map.of(
                          "phase.mode", "periodic",
                          "lookup", "rigs",
                          "neighbors", "vmn",
                          "vmn.region", "46.52,6.58,60,60",
                          "vmn.scan", "2s")),
              "frames-sealed",
                  new Frames(
                      Map.of(
                          "identity",
                          IDENTITY,
                          "trust.peer." + Line.ROGUE,
                          Keys.publicKeyOf(IDENTITY),
                          "trust.peer." + Line.VICTIM,
                          Keys.publicKeyOf(IDENTITY))),
              "key-files", new KeyFiles(),
              "mail-frames", new MailFrames(),
              "mail-folders", new MailFolders(),
              "traces", new Traces(),
              "udp", new UdpDatagrams()));

  /** All that one input of up to 16 KiB may allocate, garbage and the nodes' own work included. */
  private static final long MAX_ALLOCATION = 64 << 20;

  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private static final Logger LOG = Logger.getLogger("dev.earshot");
  private static Target chosen = new Datagrams();
  private static String findings = "";

  private Fuzzer() {}

  /** Takes a target's name and a folder, and writes the target's seeds there. */
  public static void main(String[] args) throws IOException {
    Target target = TARGETS.get(args[0]);
    if (target == null) {
      System.err.println("Usage: fuzz/run TARGET [SECONDS], with one of " + TARGETS.keySet());
      System.exit(2);
      return;
    }
    Path corpus = Files.createDirectories(Path.of(args[1]));
    List<byte[]> seeds = target.seeds();
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(corpus.resolve("seed-" + i), seeds.get(i));
    }
  }

  public static void fuzzerInitialize(String[] args) throws IOException {
    chosen = TARGETS.getOrDefault(args[0], chosen);
    findings = "findings/" + args[0];
    LOG.setLevel(Level.OFF);
    // Loading and instrumenting classes allocates much, and is no input's fault.
    for (byte[] seed : chosen.seeds()) {
      chosen.feed(seed);
    }
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    try {
      withinAllocation(() -> chosen.feedNext(input));
    } catch (IOException | RuntimeException | Error e) {
      byte[] finding = chosen.standalone(input);
      Files.write(Path.of("%s-%08x".formatted(findings, Arrays.hashCode(finding))), finding);
      throw e;
    }
  }

  static void withinAllocation(Feeding feeding) throws IOException {
    long before = THREADS.getCurrentThreadAllocatedBytes();
    feeding.run();
    long bytes = THREADS.getCurrentThreadAllocatedBytes() - before;
    if (bytes > MAX_ALLOCATION) {
      throw new AssertionError("The input allocates " + bytes + " bytes");
    }
  }

  interface Feeding {
    void run() throws IOException;
  }
}
