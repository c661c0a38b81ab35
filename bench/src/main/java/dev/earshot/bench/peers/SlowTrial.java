package dev.earshot.bench.peers;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;

/** Nodes on one slow channel start together, and later all lose it for some seconds. */
final class SlowTrial {
  private static final Network NETWORK = Network.SLOW;
  private static final long BITS_PER_SECOND = 1_000_000;
  private static final Duration OUTAGE = Duration.ofSeconds(8);
  private static final Duration BETWEEN_READINGS = Duration.ofMillis(100);

  /** How long all must have each other for that to count. Some reports of an outage come late. */
  private static final Duration LASTING = Duration.ofSeconds(5);

  private final Contender contender;
  private final RealTestbed bed;
  private final PresenceLog presence;
  private final Samples samples;
  private LongSupplier bytes = () -> 0;

  SlowTrial(Contender contender, RealTestbed bed, PresenceLog presence, Samples samples) {
    this.contender = contender;
    this.bed = bed;
    this.presence = presence;
    this.samples = samples;
  }

  void run(int rounds) {
    // Each process has run a node once before, on a channel without a limit.
    for (int node = 0; node < NETWORK.nodes; node++) {
      bed.prepare(node);
      bed.start(node, namesOf(0).get(node));
    }
    bed.pass(LASTING);
    together(0, bed::stop);
    bytes = bed.limit(BITS_PER_SECOND);
    for (int round = 1; round <= rounds; round++) {
      round(namesOf(round));
      together(0, bed::stop);
    }
  }

  private void round(List<String> names) {
    // The first node is there a moment earlier, since some systems need a seed.
    bed.start(0, names.get(0));
    bed.pass(Duration.ofSeconds(2));
    var starts = new CompletableFuture<?>[1];
    Runnable startRest =
        () ->
            starts[0] =
                CompletableFuture.runAsync(() -> together(1, n -> bed.start(n, names.get(n))));
    boolean met = untilWhole(names, startRest, Measure.JOIN, Measure.JOIN_BYTES);
    starts[0].join();
    if (met) {
      long began = bed.now();
      bed.setOutage(true);
      bed.pass(OUTAGE);
      untilWhole(names, () -> bed.setOutage(false), Measure.RECOVERY, Measure.RECOVERY_BYTES);
      record(Measure.OUTAGE_DEPARTURES, departures(names, began));
    }
  }

  /** Records the time and the traffic from the event until all have each other, if they do. */
  private boolean untilWhole(List<String> names, Runnable event, Measure time, Measure traffic) {
    long before = bytes.getAsLong();
    event.run();
    long began = bed.now();
    NavigableMap<Long, Long> readings = new TreeMap<>(Map.of(began, before));
    long end = began + Trial.TIMEOUT.toNanos();
    long whole = Long.MAX_VALUE;
    while (whole <= end ? bed.now() - whole < LASTING.toNanos() : bed.now() < end) {
      bed.pass(BETWEEN_READINGS);
      readings.put(bed.now(), bytes.getAsLong());
      whole = Math.max(began, presence.whole(names).orElse(Long.MAX_VALUE));
    }
    boolean isWhole = whole <= end;
    var reading = Objects.requireNonNullElse(readings.ceilingEntry(whole), readings.lastEntry());
    record(time, isWhole ? (whole - began) / 1e9 : Double.POSITIVE_INFINITY);
    record(traffic, (reading.getValue() - before) / 1e3);
    return isWhole;
  }

  private int departures(List<String> names, long since) {
    int count = 0;
    for (int observer = 0; observer < names.size(); observer++) {
      for (String name : names) {
        count += presence.departures(observer, name, since, bed.now(), contender.grace());
      }
    }
    return count;
  }

  private static void together(int first, IntConsumer step) {
    IntStream.range(first, NETWORK.nodes)
        .mapToObj(n -> CompletableFuture.runAsync(() -> step.accept(n), Run::inNewThread))
        .toList()
        .forEach(CompletableFuture::join);
  }

  private static List<String> namesOf(int round) {
    return IntStream.range(0, NETWORK.nodes)
        .mapToObj(n -> "n" + (round * NETWORK.nodes + n))
        .toList();
  }

  private void record(Measure measure, double value) {
    samples.add(new Samples.Key(contender, NETWORK, 0, measure), value);
  }
}
