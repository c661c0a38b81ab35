package dev.earshot.bench.broadcast;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import dev.earshot.Earshot;
import dev.earshot.bench.Connectivity;
import dev.earshot.bench.Field;
import dev.earshot.bench.Mesh;
import dev.earshot.bench.StudyProvider;
import dev.earshot.bench.Summary;
import dev.earshot.sim.Movement;
import dev.earshot.sim.Position;
import dev.earshot.sim.Simulation;
import dev.earshot.spi.BroadcastProtocol;
import dev.earshot.spi.Context;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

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
  private final RandomGenerator random;
  private final List<Earshot> honest = new ArrayList<>();
  private final List<Movement> movements = new ArrayList<>();
  private final List<Broadcast> broadcasts = new ArrayList<>();
  private final Summary delays = new Summary();
  private long twice;

  Trial(
      Setup setup,
      StudyProvider<BroadcastProtocol> scheme,
      Map<String, String> settings,
      long seed) {
    this.setup = setup;
    Mesh mesh = new Mesh(seed).set(settings);
    sim = mesh.sim;
    start = sim.now();
    random = mesh.random;
    Field field = new Field(sim, random, setup.nodes(), setup.side(), RANGE, setup.loss());
    if (setup.moving()) {
      sim.sharedMedium(54_000_000);
    }
    StudyProvider<BroadcastProtocol> muted = scheme.withFactory(c -> scheme.create(muted(c)));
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
      Earshot node = mesh.start(id, (selfish ? muted : scheme)::addTo);
      if (!selfish) {
        honest.add(node);
        node.messages()
            .onMessage("t", m -> onArrival(index, ByteBuffer.wrap(m.payload()).getInt()));
      }
      sim.run(ofSeconds(2).dividedBy(setup.nodes()));
    }
  }

  /** Returns the context of a selfish node, which takes part in the network but never relays. */
  private static Context muted(Context context) {
    return (Context)
        Proxy.newProxyInstance(
            Context.class.getClassLoader(),
            new Class<?>[] {Context.class},
            (proxy, method, args) ->
                method.getName().equals("multicast") ? true : method.invoke(context, args));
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
    return new Result(
        delays.count() / wanted,
        twice,
        honest.stream().mapToLong(Trial::dataSends).sum(),
        sim.bytesSent() - bytes,
        delays.count() == 0 ? 0 : delays.percentile(99));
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

  /** Returns the other honest nodes that are now connected to the sender through honest nodes. */
  private BitSet audienceOf(int sender) {
    Duration time = Duration.between(start, sim.now());
    List<Position> at = movements.stream().map(movement -> movement.at(time)).toList();
    List<Integer> among = IntStream.range(0, honest.size()).boxed().toList();
    BitSet audience = new BitSet();
    Connectivity.component(sender, among, (a, b) -> inRange(at.get(a), at.get(b)))
        .forEach(audience::set);
    audience.clear(sender);
    return audience;
  }

  /** Tests x alone first, which is cheaper and rules out most pairs. */
  private static boolean inRange(Position a, Position b) {
    return Math.abs(a.x() - b.x()) <= RANGE && a.distanceTo(b) <= RANGE;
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
