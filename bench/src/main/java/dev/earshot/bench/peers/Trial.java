package dev.earshot.bench.peers;

import dev.earshot.bench.peers.Testbed.Call;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The steps that contenders go through on a network. All nodes but the last stand still and
 * observe. The last comes and goes, each time under a new name.
 */
final class Trial {
  static final int LOSS_PERCENT = 20;
  static final Duration TIMEOUT = Duration.ofSeconds(60);

  private static final Duration SETTLING = Duration.ofSeconds(20);
  private static final Duration REST = Duration.ofSeconds(2);
  private static final Duration LAUNCH_TURN = Duration.ofSeconds(4);
  private static final Duration EVENT_TURN = Duration.ofMillis(600);
  private static final int WARM_UPS = 3;
  private static final int PARTS_OF_WINDOW = 5;

  /** How long idle traffic and false departures are counted, and how often each event happens. */
  record Plan(Duration idle, Duration window, int rounds) {}

  enum Step {
    IDLE,
    LEAVES,
    KILLS,
    CUTS,
    LOSS
  }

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

  void run(List<Step> steps) {
    form();
    bed.pass(SETTLING);
    for (Step step : steps) {
      switch (step) {
        case IDLE -> idle();
        case LEAVES -> repeat(this::leave);
        case KILLS -> repeat(this::kill);
        case CUTS -> repeat(this::cut);
        case LOSS -> underLoss();
      }
    }
  }

  private void repeat(Runnable round) {
    IntStream.range(0, plan.rounds()).forEach(unused -> round.run());
  }

  private void idle() {
    record(Measure.REACH, 100 * reach());
    countIdle(plan.idle());
    for (int node = 0; node < visitor; node++) {
      int next = node;
      bed.alone(LAUNCH_TURN, () -> bed.weigh(next).forEach(this::record));
    }
  }

  private void underLoss() {
    loss = LOSS_PERCENT;
    bed.lose(loss);
    long began = bed.now();
    countIdle(plan.window());
    long part = plan.window().toNanos() / PARTS_OF_WINDOW;
    for (int i = 0; i < PARTS_OF_WINDOW; i++) {
      countFalseDepartures(began + i * part, began + (i + 1) * part);
    }
  }

  private void leave() {
    depart(Measure.LEAVE, () -> record(Measure.CLOSE, bed.stop(visitor)));
    visits++;
    String name = nameOf(visitor);
    Supplier<OptionalLong> seen = () -> presence.arrival(visitor, name);
    long began = cause(() -> record(Measure.START, bed.start(visitor, name)), seen);
    bed.await(() -> seen.get().isPresent(), timeLeft(began));
    record(Measure.ARRIVAL, delay(began, seen.get()));
  }

  private void kill() {
    depart(Measure.KILL, () -> bed.kill(visitor));
    bed.alone(LAUNCH_TURN, () -> bed.prepare(visitor));
    comeBack(call -> record(Measure.COLD_START, call));
  }

  private void cut() {
    depart(Measure.SILENCE, () -> bed.cut(visitor));
    bed.stop(visitor);
    bed.mend(visitor);
    comeBack(call -> {});
  }

  private void comeBack(Consumer<Call> onStarted) {
    visits++;
    bed.alone(LAUNCH_TURN, () -> onStarted.accept(bed.start(visitor, nameOf(visitor))));
    bed.await(() -> presence.arrival(visitor, nameOf(visitor)).isPresent(), TIMEOUT);
  }

  private void form() {
    for (int node = 0; node <= visitor; node++) {
      int next = node;
      bed.alone(
          LAUNCH_TURN,
          () -> {
            bed.prepare(next);
            bed.start(next, nameOf(next));
          });
      bed.pass(REST.dividedBy(2));
    }
    for (int i = 0; i < WARM_UPS; i++) {
      bed.stop(visitor);
      comeBack(call -> {});
    }
    bed.await(() -> reach() == 1, TIMEOUT);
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

  private void countIdle(Duration time) {
    record Reading(long time, long bytes, long cpu) {}
    Supplier<Reading[]> read =
        () ->
            IntStream.range(0, network.nodes)
                .mapToObj(n -> new Reading(bed.now(), bed.bytesSent(n), bed.cpuUsed(n).toNanos()))
                .toArray(Reading[]::new);
    Reading[] before = read.get();
    bed.pass(time);
    Reading[] after = read.get();
    for (int node = 0; node < network.nodes; node++) {
      double nanos = (double) (after[node].time - before[node].time);
      record(Measure.IDLE_BYTES, (after[node].bytes - before[node].bytes) * 1e9 / nanos);
      record(Measure.IDLE_CPU, (after[node].cpu - before[node].cpu) * 100.0 / nanos);
    }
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
    int count = 0;
    for (int observer = 0; observer < visitor; observer++) {
      for (int other = 0; other < visitor; other++) {
        count +=
            other == observer
                ? 0
                : presence.departures(observer, nameOf(other), since, until, contender.grace());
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
