package dev.earshot.bench.broadcast;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import dev.earshot.Earshot;
import dev.earshot.bench.Field;
import dev.earshot.sim.Movement;
import dev.earshot.sim.Position;
import dev.earshot.sim.Simulation;
import dev.earshot.spi.Provider;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;

/** One run on the paper's field: each sender broadcasts 512 bytes once a second, ten times. */
final class Trial {
  /** A moving field is on a shared medium of 54 Mbit/s. The last nodes are the selfish ones. */
  record Setup(int nodes, double side, double loss, boolean moving, int senders, double selfish) {}

  /** Shares are of the honest nodes that were connected to the sender through honest nodes. */
  record Result(double delivery, long twice, double dataSends, double bytes, double p99Seconds) {}

  private static final double RANGE = 200;
  private static final int ROUNDS = 10;
  private static final int PAYLOAD = 512;
  private static final Duration WARM_UP = ofSeconds(8);
  private static final Duration COOL_DOWN = ofSeconds(20);

  /** The movement that the paper discards, so that the nodes have gathered towards the middle. */
  private static final Duration DISCARDED = ofSeconds(1_000);

  private record Broadcast(Instant sentAt, BitSet audience, BitSet reached) {}

  private final Setup setup;
  private final Simulation sim;
  private final Instant start;
  private final SplittableRandom random;
  private final List<Earshot> honest = new ArrayList<>();
  private final List<Movement> movements = new ArrayList<>();
  private final List<Broadcast> broadcasts = new ArrayList<>();
  private final DoubleStream.Builder delays = DoubleStream.builder();
  private long twice;

  Trial(Setup setup, Scheme scheme, Map<String, String> settings, long seed) {
    this.setup = setup;
    sim = Simulation.seeded(seed);
    start = sim.now();
    random = new SplittableRandom(seed);
    Field field = new Field(sim, random, setup.nodes(), setup.side(), RANGE, setup.loss());
    if (setup.moving()) {
      sim.sharedMedium(54_000_000);
    }
    for (String id : field.ids()) {
      Position still = field.positionOf(id);
      Movement walk =
          Movement.randomWaypoint(random.nextLong(), setup.side(), 1, 10, Duration.ZERO);
      Movement movement = time -> setup.moving() ? walk.at(time.plus(DISCARDED)) : still;
      if (setup.moving()) {
        sim.move(id, movement);
      }
      int index = movements.size();
      movements.add(movement);
      boolean selfish = index >= setup.nodes() * (1 - setup.selfish());
      Earshot.Builder builder = Earshot.builder("study").id(id);
      settings.forEach(builder::set);
      Earshot node = sim.start(builder.with(Provider.class, selfish ? scheme.selfish() : scheme));
      if (!selfish) {
        honest.add(node);
        node.messages()
            .onMessage("t", m -> onArrival(index, ByteBuffer.wrap(m.payload()).getInt()));
      }
      sim.run(ofSeconds(2).dividedBy(setup.nodes()));
    }
  }

  Result run() {
    sim.run(WARM_UP);
    long bytes = sim.bytesSent();
    for (int sender = 0; sender < setup.senders(); sender++) {
      int index = sender;
      Duration offset = ofMillis(random.nextInt(1_000));
      for (int round = 0; round < ROUNDS; round++) {
        sim.scheduler().after(offset.plusSeconds(round), () -> broadcast(index));
      }
    }
    sim.run(COOL_DOWN.plusSeconds(ROUNDS));
    double wanted = broadcasts.stream().mapToInt(b -> b.audience().cardinality()).sum();
    double[] sorted = delays.build().sorted().toArray();
    return new Result(
        sorted.length / wanted,
        twice,
        honest.stream().mapToLong(Trial::dataSends).sum(),
        sim.bytesSent() - bytes,
        sorted.length == 0 ? 0 : sorted[(int) (0.99 * sorted.length)]);
  }

  private void broadcast(int sender) {
    byte[] payload = ByteBuffer.allocate(PAYLOAD).putInt(broadcasts.size()).array();
    broadcasts.add(new Broadcast(sim.now(), audienceOf(sender), new BitSet()));
    var unused = honest.get(sender).messages().broadcast("t", payload);
  }

  private void onArrival(int node, int number) {
    Broadcast broadcast = broadcasts.get(number);
    if (broadcast.reached().get(node)) {
      twice++;
    } else if (broadcast.audience().get(node)) {
      delays.add(Duration.between(broadcast.sentAt(), sim.now()).toNanos() / 1e9);
    }
    broadcast.reached().set(node);
  }

  /** Works on indexes, as it runs for each of thousands of broadcasts. */
  private BitSet audienceOf(int sender) {
    Duration time = Duration.between(start, sim.now());
    Position[] at =
        movements.stream().limit(honest.size()).map(m -> m.at(time)).toArray(Position[]::new);
    BitSet reached = new BitSet();
    int[] queue = new int[at.length];
    queue[0] = sender;
    reached.set(sender);
    for (int done = 0, size = 1; done < size; done++) {
      Position from = at[queue[done]];
      for (int i = reached.nextClearBit(0); i < at.length; i = reached.nextClearBit(i + 1)) {
        if (Math.abs(from.x() - at[i].x()) <= RANGE && from.distanceTo(at[i]) <= RANGE) {
          reached.set(i);
          queue[size++] = i;
        }
      }
    }
    reached.clear(sender);
    return reached;
  }

  /** Counts every frame that carries a payload, repairs included. */
  private static long dataSends(Earshot node) {
    return node.diagnostics().counters().entrySet().stream()
        .filter(
            meter -> meter.getKey().matches(".*(rapid|baseline).frames.sent.kind=(data|repair)."))
        .mapToLong(Map.Entry::getValue)
        .sum();
  }
}
