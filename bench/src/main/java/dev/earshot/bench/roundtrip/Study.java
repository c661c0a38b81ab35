package dev.earshot.bench.roundtrip;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.earshot.Earshot;
import dev.earshot.Keys;
import dev.earshot.Messages;
import dev.earshot.NodeId;
import dev.earshot.bench.Options;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import dev.earshot.spi.Limits;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Times requests and large sends between this process and a second one that it starts, with a heap
 * of 64 MiB. Both use the loopback interface alone. Each kind of sockets has its own two nodes, and
 * the kinds take turns. {@code jdk-sealed} gives the nodes an identity, so that they seal from end
 * to end. One round of each is spent on warming up.
 *
 * <pre>
 * bench/run roundtrip [--rounds 3] [--requests 5000] [--megabytes 100] [--sockets vertx,jdk,jdk-sealed]
 * </pre>
 */
public final class Study {
  private static final NodeId SERVER = NodeId.of("server");
  private static final Duration TIMEOUT = Duration.ofSeconds(30);
  private static final List<String> SOCKETS = List.of("vertx", "jdk", "jdk-sealed");
  private static final String SEALED = "-sealed";
  private static final String IDENTITY = "ROUNDTRIP_IDENTITY";
  private static final int FIRST_PORT = 24_865;
  private static final List<String> FIGURES =
      List.of(
          "Round trip of 100 bytes, median, ms",
          "Round trip of 100 bytes, 99th percentile, ms",
          "64 KiB sends, 16 pending, MB/s",
          "Processor time of both for those, ms per MB",
          "64 KiB sends, one at a time, MB/s",
          "64 KiB answers, 16 requests pending, MB/s",
          "The rate that the client takes the channel to have, Mbit/s; 0 is no limit");

  private final Process server;
  private final Earshot client;
  private final List<Summary> summaries = FIGURES.stream().map(name -> new Summary()).toList();

  private Study(String sockets) throws IOException {
    String network = "roundtrip-" + ProcessHandle.current().pid();
    String identity = Keys.newIdentity();
    ProcessBuilder command =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-Xmx64m",
                "-cp",
                System.getProperty("java.class.path"),
                Study.class.getName(),
                "--serve",
                network,
                "--sockets",
                sockets)
            .redirectOutput(ProcessBuilder.Redirect.INHERIT)
            .redirectError(ProcessBuilder.Redirect.INHERIT);
    command.environment().put(IDENTITY, identity);
    server = command.start();
    client = start(network, "client", sockets, identity);
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    Options options =
        new Options(args, "--rounds", "--requests", "--megabytes", "--sockets", "--serve");
    List<String> kinds = options.someOf("--sockets", SOCKETS);
    if (options.text("--serve").isPresent()) {
      serve(options.text("--serve").orElseThrow(), kinds.get(0));
      return;
    }
    int rounds = options.integer("--rounds", 3);
    int count = (int) (options.integer("--megabytes", 100) * 1e6 / Limits.PAYLOAD_BYTES);
    List<Study> pairs = new ArrayList<>();
    try {
      for (String sockets : kinds) {
        pairs.add(new Study(sockets));
      }
      for (int round = 0; round <= rounds; round++) {
        for (Study pair : pairs) {
          pair.measure(options.integer("--requests", 5_000), count, round > 0);
        }
      }
      pairs.forEach(pair -> pair.checkTotal(2L * (rounds + 1) * count * Limits.PAYLOAD_BYTES));
      print(kinds, pairs, rounds);
    } finally {
      for (Study pair : pairs) {
        pair.client.close();
        pair.server.getOutputStream().close();
        pair.server.waitFor();
      }
    }
  }

  private static void print(List<String> kinds, List<Study> pairs, int rounds) {
    String legend = "Mean (least–greatest) of " + rounds + " rounds";
    Table table = new Table(Stream.concat(Stream.of(legend), kinds.stream()).toArray());
    for (int i = 0; i < FIGURES.size(); i++) {
      List<String> cells = new ArrayList<>(List.of(FIGURES.get(i)));
      for (Study pair : pairs) {
        cells.add(pair.summaries.get(i).format(i < 2 ? "%.3f" : "%.0f"));
      }
      table.row(cells.toArray());
    }
  }

  private static Earshot start(String network, String id, String sockets, String identity) {
    Earshot.Builder builder = Earshot.builder(network);
    if (sockets.endsWith(SEALED)) {
      builder.set("identity", identity).set("trust.peer." + SERVER, Keys.publicKeyOf(identity));
    }
    return builder
        .id(id)
        .set("udp.interfaces", "127.0.0.1")
        .set("udp.port", Integer.toString(FIRST_PORT + SOCKETS.indexOf(sockets)))
        .set("udp.sockets", sockets.replace(SEALED, ""))
        .start();
  }

  /** Answers until its input closes, which it does however the other process ends. */
  private static void serve(String network, String sockets) throws IOException {
    try (Earshot node =
        start(network, SERVER.value(), sockets, requireNonNull(System.getenv(IDENTITY)))) {
      AtomicLong bytes = new AtomicLong();
      byte[] block = new byte[Limits.PAYLOAD_BYTES];
      Messages messages = node.messages();
      messages.onMessage("sink", message -> bytes.addAndGet(message.payload().length));
      messages.onRequest("echo", request -> completedFuture(request.payload()));
      messages.onRequest("block", request -> completedFuture(block));
      messages.onRequest(
          "total", request -> completedFuture(ByteBuffer.allocate(8).putLong(bytes.get()).array()));
      System.in.readAllBytes();
    }
  }

  private void measure(int requests, int count, boolean counts) {
    Messages messages = client.messages();
    byte[] block = new byte[Limits.PAYLOAD_BYTES];
    Supplier<CompletableFuture<?>> send = () -> messages.send(SERVER, "sink", block);
    Supplier<CompletableFuture<?>> fetch =
        () -> messages.request(SERVER, "block", new byte[8], TIMEOUT);
    Summary trips = roundTrips(messages, requests);
    long cpu = cpuMillis(server.toHandle());
    double rate = megabytesPerSecond(send, count, 16);
    double cost = (cpuMillis(server.toHandle()) - cpu) * 1e6 / count / block.length;
    double[] values = {
      trips.percentile(50),
      trips.percentile(99),
      rate,
      cost,
      megabytesPerSecond(send, count, 1),
      megabytesPerSecond(fetch, count, 16),
      client.diagnostics().counters().getOrDefault("earshot.channel.rate", 0L) / 1e6
    };
    for (int i = 0; counts && i < values.length; i++) {
      summaries.get(i).add(values[i]);
    }
  }

  private void checkTotal(long expected) {
    byte[] answer = client.messages().request(SERVER, "total", new byte[0], TIMEOUT).join();
    long total = ByteBuffer.wrap(answer).getLong();
    if (total != expected) {
      throw new IllegalStateException("The listener got " + total + " bytes.");
    }
  }

  private static long cpuMillis(ProcessHandle server) {
    return Stream.of(server, ProcessHandle.current())
        .mapToLong(process -> process.info().totalCpuDuration().orElse(Duration.ZERO).toMillis())
        .sum();
  }

  private static Summary roundTrips(Messages messages, int requests) {
    Summary millis = new Summary();
    for (int i = 0; i < requests; i++) {
      long start = System.nanoTime();
      messages.request(SERVER, "echo", new byte[100], TIMEOUT).join();
      millis.add((System.nanoTime() - start) / 1e6);
    }
    return millis;
  }

  private static double megabytesPerSecond(
      Supplier<CompletableFuture<?>> call, int count, int window) {
    Queue<CompletableFuture<?>> pending = new ArrayDeque<>();
    long start = System.nanoTime();
    for (int i = 0; i < count; i++) {
      if (pending.size() == window) {
        pending.remove().join();
      }
      pending.add(call.get());
    }
    pending.forEach(CompletableFuture::join);
    return 1e3 * count * Limits.PAYLOAD_BYTES / (System.nanoTime() - start);
  }
}
