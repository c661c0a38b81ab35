package dev.earshot.bench.services;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import dev.earshot.Earshot;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import dev.earshot.sim.Simulation;
import dev.earshot.streams.MeshStream;
import dev.earshot.streams.Streams;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Small requests beside a bulk stream, on a simulated line whose hops share one radio channel of 6
 * Mbit/s. The answers go in the bulk's direction.
 */
final class SharedChannel {
  private static final int REQUESTS = 100;
  private static final byte[] SMALL = new byte[300];

  private final Simulation sim;
  private final Earshot caller;
  private final Earshot server;
  private long bulkBytes;

  private SharedChannel(long seed, int hops) {
    sim = Simulation.seeded(seed);
    sim.sharedMedium(6_000_000);
    List<Earshot> line = new ArrayList<>();
    for (int i = 0; i <= hops; i++) {
      if (i > 0) {
        sim.link("n" + (i - 1), "n" + i);
      }
      line.add(sim.start(Earshot.builder("line").id("n" + i)));
    }
    caller = line.get(0);
    server = line.get(hops);
    Streams.on(server).accept("bulk", this::keepWriting);
    Streams.on(server).accept("echo", SharedChannel::keepEchoing);
    sim.run(ofSeconds(10));
  }

  static void measure(int seeds) {
    Table table =
        new Table("Hops", "95% on an open stream, ms", "95% with a new stream, ms", "Bulk, Mbit/s");
    for (int hops = 1; hops <= 3; hops++) {
      Summary open = new Summary();
      Summary fresh = new Summary();
      Summary rate = new Summary();
      for (int seed = 1; seed <= seeds; seed++) {
        new SharedChannel(seed, hops).run(open, fresh, rate);
      }
      table.row(hops, open.format("%.0f"), fresh.format("%.0f"), rate.format("%.2f"));
    }
  }

  private void run(Summary open, Summary fresh, Summary rate) {
    Instant began = sim.now();
    keepReading(sim.await(open("bulk"), ofSeconds(30)));
    MeshStream kept = sim.await(open("echo"), ofSeconds(30));
    sim.run(ofSeconds(3));
    open.add(time(() -> exchange(kept)));
    fresh.add(time(() -> exchangeOnANewStream()));
    rate.add(8e3 * bulkBytes / Duration.between(began, sim.now()).toNanos());
  }

  private double time(Supplier<CompletableFuture<?>> request) {
    Summary millis = new Summary();
    for (int i = 0; i < REQUESTS; i++) {
      Instant asked = sim.now();
      sim.await(request.get(), ofSeconds(60));
      millis.add(Duration.between(asked, sim.now()).toNanos() / 1e6);
      sim.run(ofMillis(100));
    }
    return millis.percentile(95);
  }

  private CompletableFuture<MeshStream> open(String name) {
    return Streams.on(caller).open(server.id(), name);
  }

  private CompletableFuture<?> exchangeOnANewStream() {
    MeshStream stream = Streams.on(caller).openAtOnce(server.id(), "echo");
    return exchange(stream).thenRun(stream::close);
  }

  private static CompletableFuture<byte[]> exchange(MeshStream stream) {
    return stream.write(SMALL).thenCompose(sent -> stream.read());
  }

  private void keepWriting(MeshStream stream) {
    var unused = stream.write(new byte[32 << 10]).thenRun(() -> keepWriting(stream));
  }

  private void keepReading(MeshStream stream) {
    var unused =
        stream
            .read()
            .thenAccept(
                bytes -> {
                  bulkBytes += bytes.length;
                  keepReading(stream);
                });
  }

  private static void keepEchoing(MeshStream stream) {
    var unused =
        stream
            .read()
            .thenAccept(
                bytes -> {
                  if (bytes.length == 0) {
                    stream.close();
                  } else {
                    var unusedEcho = stream.write(bytes).thenRun(() -> keepEchoing(stream));
                  }
                });
  }
}
