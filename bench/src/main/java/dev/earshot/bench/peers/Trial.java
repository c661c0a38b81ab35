package dev.earshot.bench.peers;

import dev.earshot.bench.peers.Testbed.Call;
import java.time.Duration;
import java.util.OptionalLong;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The script that every contender goes through on a network: first without loss, then with it. All
 * nodes but the last stand still and observe. The last comes and goes, each time under a new name.
 */
final class Trial {
  static final int LOSS_PERCENT = 20;
  static final Duration TIMEOUT = Duration.ofSeconds(60);

  private static final Duration SETTLING = Duration.ofSeconds(30);
  private static final Duration REST = Duration.ofSeconds(3);
  private static final Duration LOSSLESS_EVENTS = Duration.ofMinutes(3);
  private static final Duration LAUNCH_TURN = Duration.ofSeconds(4);
  private static final Duration EVENT_TURN = Duration.ofMillis(600);
  private static final int WARM_UPS = 3;

  /** How long idle traffic and false departures are counted, and the most rounds of events. */
  record Plan(Duration idle, Duration window, int rounds) {}

  private final Contender contender;
  private final Network network;
  private final Plan plan;
  private final Testbed bed;
  private final PresenceLog presence;
  private final Samples samples;
  private final Random random;
  private final int visitor;
  private int visits;
  private int loss;

  Trial(
      Contender contender,
      Network network,
      Plan plan,
      long seed,
      Testbed bed,
      PresenceLog presence,
      Samples samples) {
    this.contender = contender;
    this.network = network;
    this.plan = plan;
    this.bed = bed;
    this.presence = presence;
    this.samples = samples;
    random = new Random(seed);
    visitor = network.last();
  }

  void run() {
    boolean spans = form();
    bed.pass(SETTLING);
    record(Measure.REACH, 100 * reach());
    countIdle();
    bed.alone(LAUNCH_TURN, () -> bed.weigh(visitor - 1).forEach(this::record));
    if (spans) {
      comeAndGo(bed.now() + LOSSLESS_EVENTS.toNanos());
    }
    if (!plan.window().isZero()) {
      underLoss(spans);
    }
  }

  private void underLoss(boolean spans) {
    loss = LOSS_PERCENT;
    bed.lose(loss);
    long began = bed.now();
    countIdle();
    if (spans) {
      long end = began + plan.window().toNanos();
      comeAndGo(end - TIMEOUT.toNanos());
      bed.pass(Duration.ofNanos(end - bed.now()));
      countFalseDepartures(began, end);
    }
  }

  /** Starts all nodes, and tells whether the two ends of the network have met. */
  private boolean form() {
    for (int node = 0; node < visitor; node++) {
      int next = node;
      bed.alone(
          LAUNCH_TURN,
          () -> {
            bed.prepare(next);
            bed.start(next, nameOf(next));
          });
      bed.pass(REST.dividedBy(3));
    }
    bed.alone(LAUNCH_TURN, () -> bed.prepare(visitor));
    for (int i = 0; i <= WARM_UPS; i++) {
      visits++;
      boolean cold = i == 0;
      bed.alone(
          LAUNCH_TURN,
          () -> {
            Call call = bed.start(visitor, nameOf(visitor));
            if (cold) {
              record(Measure.COLD_START, call);
            }
          });
      bed.pass(REST);
      if (i < WARM_UPS) {
        bed.stop(visitor);
        bed.pass(REST);
      }
    }
    bed.await(() -> reach() == 1, TIMEOUT);
    return network != Network.CHAIN || presence.sees(0, nameOf(visitor));
  }

  /** Returns the share of the ordered pairs in which a standing node sees the other. */
  private double reach() {
    long seen = 0;
    for (int observer = 0; observer < visitor; observer++) {
      for (int other = 0; other <= visitor; other++) {
        seen += other != observer && presence.sees(observer, nameOf(other)) ? 1 : 0;
      }
    }
    return seen / (double) (visitor * visitor);
  }

  private void countIdle() {
    record Reading(long time, long bytes, long cpu) {}
    Supplier<Reading[]> read =
        () ->
            IntStream.range(0, network.nodes)
                .mapToObj(n -> new Reading(bed.now(), bed.bytesSent(n), bed.cpuUsed(n).toNanos()))
                .toArray(Reading[]::new);
    Reading[] before = read.get();
    bed.pass(plan.idle());
    Reading[] after = read.get();
    double bytes = 0;
    double cpu = 0;
    for (int node = 0; node < network.nodes; node++) {
      double nanos = (double) (after[node].time - before[node].time);
      bytes += (after[node].bytes - before[node].bytes) * 1e9 / nanos;
      cpu += (after[node].cpu - before[node].cpu) * 100.0 / nanos;
    }
    record(Measure.IDLE_BYTES, bytes / network.nodes);
    record(Measure.IDLE_CPU, cpu / network.nodes);
  }

  /** Runs rounds of events, and begins none after the deadline. */
  private void comeAndGo(long deadline) {
    for (int round = 0; round < plan.rounds() && bed.now() < deadline; round++) {
      depart(Measure.SILENCE, () -> bed.cut(visitor));
      bed.stop(visitor);
      bed.mend(visitor);
      arrive();
      depart(Measure.LEAVE, () -> record(Measure.CLOSE, bed.stop(visitor)));
      arrive();
    }
  }

  private void arrive() {
    visits++;
    String name = nameOf(visitor);
    Supplier<OptionalLong> seen = () -> presence.arrival(visitor, name);
    long began = cause(() -> record(Measure.START, bed.start(visitor, name)), seen);
    bed.await(() -> seen.get().isPresent(), timeLeft(began));
    record(Measure.ARRIVAL, delay(began, seen.get()));
  }

  /** A departure counts once it has lasted, and only if all had the visitor before. */
  private void depart(Measure measure, Supplier<Long> event) {
    String name = nameOf(visitor);
    Supplier<OptionalLong> gone = () -> presence.departure(visitor, name);
    boolean[] known = new boolean[1];
    long began =
        cause(
            () -> {
              known[0] = IntStream.range(0, visitor).allMatch(n -> presence.sees(n, name));
              return event.get();
            },
            gone);
    while (bed.await(() -> gone.get().isPresent(), timeLeft(began))) {
      OptionalLong first = gone.get();
      bed.pass(REST);
      if (first.equals(gone.get()) || timeLeft(began).isNegative()) {
        break;
      }
    }
    if (known[0]) {
      record(measure, delay(began, gone.get()));
    }
  }

  /** Rests for a random time, so that no event keeps step with a timer, and then sets one off. */
  private long cause(Supplier<Long> event, Supplier<OptionalLong> effect) {
    bed.pass(REST.plusMillis(random.nextInt(2_000)));
    long[] began = new long[1];
    bed.alone(
        EVENT_TURN,
        () -> {
          began[0] = event.get();
          bed.await(() -> effect.get().isPresent(), EVENT_TURN);
        });
    return began[0];
  }

  private void countFalseDepartures(long since, long until) {
    // babeld changes a next hop by deleting the route and adding another.
    Duration grace = contender.system.equals("babeld") ? Duration.ofSeconds(1) : Duration.ZERO;
    int count = 0;
    for (int observer = 0; observer < visitor; observer++) {
      for (int other = 0; other < visitor; other++) {
        count +=
            other == observer
                ? 0
                : presence.departures(observer, nameOf(other), since, until, grace);
      }
    }
    record(Measure.FALSE_DEPARTURES, count);
  }

  private String nameOf(int node) {
    return "n" + (node == visitor ? node + visits : node);
  }

  private Duration timeLeft(long began) {
    return TIMEOUT.minusNanos(bed.now() - began);
  }

  private static double delay(long began, OptionalLong ended) {
    return ended.isPresent() ? (ended.getAsLong() - began) / 1e9 : Double.POSITIVE_INFINITY;
  }

  /** Records how long the call took, and returns when it began. */
  private long record(Measure measure, Call call) {
    record(measure, (call.ended() - call.began()) / 1e9);
    return call.began();
  }

  private void record(Measure measure, double value) {
    samples.add(new Samples.Key(contender, network, loss, measure), value);
  }
}
