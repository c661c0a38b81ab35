package dev.earshot.bench.ns3;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import dev.earshot.bench.air.Trial;
import dev.earshot.sim.Movement;
import dev.earshot.sim.Position;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;

/**
 * One run of the experiment in Tran's section 3.3: flows of UDP over ns-3's AODV, among nodes that
 * move by random waypoints. With the gate, every node also runs Earshot's presence on the same
 * radio, and a source hands AODV a packet only while the target is present.
 *
 * <p>The first nodes are the sources, and as many after them the targets. One seed gives the same
 * ways, flows and times with the gate and without.
 */
final class AodvTrial implements AutoCloseable {
  enum Scenario {
    PRESENT("All present"),
    ABSENT("Also " + ABSENT_FLOWS + " flows to absent nodes"),
    COMING("Targets come and go"),
    SLEEPING("Nodes sleep");

    final String label;

    Scenario(String label) {
      this.label = label;
    }
  }

  /** Flows begin in the first two thirds of the seconds, and last for a third of them. */
  record Size(int nodes, int flows, int seconds) {}

  /**
   * What a run gave.
   *
   * @param delivery the share that arrived of the packets which were due while their target was on,
   *     be they sent or held back by the gate
   * @param heldBack the share of those packets that the gate held back
   */
  record Result(
      double delivery,
      double heldBack,
      long routingPackets,
      double routingLoad,
      double presenceLoad) {}

  private static final int ABSENT_FLOWS = 25;
  private static final int BITS_PER_SECOND = 1_000_000;
  private static final int PAYLOAD_BYTES = 512;
  private static final int PACKETS_PER_SECOND = 4;
  private static final int MEAN_AWAKE_SECONDS = 180;
  private static final int MEAN_ASLEEP_SECONDS = 120;
  private static final int START_SECONDS = 10;
  private static final int SETTLE_SECONDS = 5;
  private static final int DRAIN_SECONDS = 2;

  /** Without the gate no Earshot node runs, so nothing waits for what ns-3 delivers. */
  private static final Duration UNGATED_STEP = ofMillis(50);

  private final Scenario scenario;
  private final Size size;
  private final boolean isGated;
  private final Ns3Trial trial;
  private final SplittableRandom random;
  private final Set<Integer> on = new HashSet<>();
  private long due;
  private long heldBack;

  AodvTrial(Scenario scenario, Size size, boolean isGated, long seed, Path program) {
    this.scenario = scenario;
    this.size = size;
    this.isGated = isGated;
    random = new SplittableRandom(seed);
    var setup =
        new Trial.Setup(seed, size.nodes(), BITS_PER_SECOND, Integer.MAX_VALUE, new HashMap<>());
    trial = new Ns3Trial(setup, program, isGated ? Ns3Trial.STEP : UNGATED_STEP);
    trial.without("status", "lookup", "broadcast", "route", "neighbors");
    trial.channel.installAodv();
  }

  Result run() {
    double side = 1_500 * Math.sqrt(size.nodes() / 200.0);
    for (int node = 0; node < size.nodes(); node++) {
      move(node, Movement.randomWaypoint(random.nextLong(), side, 1, 10, ofSeconds(20)));
    }
    for (int flow = 0; flow < size.flows(); flow++) {
      planFlow(flow, size.flows() + flow);
    }
    for (int node = 0; node < size.nodes(); node++) {
      planPower(node, random.split());
    }
    for (int flow = 0; scenario == Scenario.ABSENT && flow < ABSENT_FLOWS; flow++) {
      planFlow(random.nextInt(size.nodes()), size.nodes() + flow);
    }
    trial.run(START_SECONDS + SETTLE_SECONDS);
    Channel.AodvCounts before = trial.channel.aodvCounts();
    int seconds = size.seconds() + DRAIN_SECONDS;
    long presenceBytes = trial.bytesDuring(() -> trial.run(seconds));
    Channel.AodvCounts counts = trial.channel.aodvCounts();
    double nodeSeconds = (double) size.nodes() * seconds;
    return new Result(
        (double) counts.delivered() / due,
        (double) heldBack / due,
        counts.routingPackets() - before.routingPackets(),
        (counts.routingBytes() - before.routingBytes()) / nodeSeconds,
        presenceBytes / nodeSeconds);
  }

  @Override
  public void close() {
    trial.close();
  }

  private void move(int node, Movement way) {
    trial.move(idOf(node), time -> on.contains(node) ? way.at(time) : outOfRange(node));
  }

  /** Returns where a node stands while it is off. */
  private static Position outOfRange(int node) {
    return Position.of(-10.0 * Trial.RANGE_METRES * (node + 1), 0);
  }

  private void planFlow(int from, int to) {
    double start = START_SECONDS + SETTLE_SECONDS + random.nextDouble(size.seconds() * 2 / 3.0);
    for (int packet = 0; packet < size.seconds() * PACKETS_PER_SECOND / 3; packet++) {
      at(start + (double) packet / PACKETS_PER_SECOND, () -> send(from, to));
    }
  }

  private void send(int from, int to) {
    long id = on.contains(to) ? due++ : Channel.UNCOUNTED;
    if (!isGated || trial.node(idOf(from)).isPresent(idOf(to))) {
      trial.channel.sendByAodv(trial.elapsed().toNanos(), from, to, id, PAYLOAD_BYTES);
    } else if (id != Channel.UNCOUNTED) {
      heldBack++;
    }
  }

  private void planPower(int node, SplittableRandom own) {
    double start = own.nextDouble(START_SECONDS);
    double flowsBegin = START_SECONDS + SETTLE_SECONDS;
    boolean isSource = node < size.flows();
    if (scenario == Scenario.SLEEPING && !isSource) {
      boolean isAwake = own.nextInt(MEAN_AWAKE_SECONDS + MEAN_ASLEEP_SECONDS) < MEAN_AWAKE_SECONDS;
      for (double time = start; time < flowsBegin + size.seconds(); isAwake = !isAwake) {
        switchAt(time, node, isAwake);
        time += own.nextExponential() * (isAwake ? MEAN_AWAKE_SECONDS : MEAN_ASLEEP_SECONDS);
      }
    } else if (scenario == Scenario.COMING && !isSource && node < 2 * size.flows()) {
      double change = flowsBegin + own.nextDouble(size.seconds());
      switchAt(node % 3 == 1 ? change : start, node, true);
      if (node % 3 == 2) {
        switchAt(change, node, false);
      }
    } else {
      switchAt(start, node, true);
    }
  }

  /** Nobody hears the goodbye of a node that goes off, and it comes on as a new run. */
  private void switchAt(double seconds, int node, boolean isOn) {
    at(
        seconds,
        () -> {
          boolean changes = isOn ? on.add(node) : on.remove(node);
          if (changes && isGated && isOn) {
            trial.start(idOf(node));
          } else if (changes && isGated) {
            trial.channel.place(node, outOfRange(node));
            trial.close(idOf(node));
          }
        });
  }

  private void at(double seconds, Runnable task) {
    trial.sim.scheduler().after(Duration.ofNanos((long) (seconds * 1e9)), task);
  }

  private static String idOf(int node) {
    return "n" + node;
  }
}
