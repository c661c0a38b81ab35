package dev.earshot.bench;

import dev.earshot.Earshot;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * The running nodes of one simulated experiment, and the measurements that studies take of them.
 */
public class Mesh {
  /**
   * The channel of the studies that name no other: the lowest rate of 802.11g, in bits a second.
   */
  public static final int USUAL_RATE = 6_000_000;

  private static final Duration POLL = Duration.ofMillis(10);

  public final Simulation sim;

  /** For the study's own choices. */
  public final RandomGenerator random;

  private final Map<String, String> settings = new LinkedHashMap<>();
  private final Map<String, Earshot> running = new LinkedHashMap<>();
  private BiPredicate<String, String> linked = (a, b) -> false;

  public Mesh(long seed) {
    this(seed, new SplittableRandom(seed));
  }

  public Mesh(long seed, RandomGenerator random) {
    this.sim = Simulation.seeded(seed);
    this.random = random;
  }

  /** Puts all nodes on one shared medium of that rate. With 0, links carry any amount. */
  public Mesh sharing(int bitsPerSecond) {
    if (bitsPerSecond > 0) {
      sim.sharedMedium(bitsPerSecond);
    }
    return this;
  }

  /** Adds settings for the nodes that start from now on. */
  public Mesh set(Map<String, String> more) {
    settings.putAll(more);
    return this;
  }

  public Mesh set(String key, String value) {
    return set(Map.of(key, value));
  }

  /** Switches those kinds of service off in the nodes that start from now on. */
  public Mesh without(String... kinds) {
    List.of(kinds).forEach(kind -> set(kind, "none"));
    return this;
  }

  public Optional<String> setting(String key) {
    return Optional.ofNullable(settings.get(key));
  }

  public Earshot start(String id) {
    return start(id, builder -> builder);
  }

  public Earshot start(String id, UnaryOperator<Earshot.Builder> setUp) {
    Earshot.Builder builder = Earshot.builder("study").id(id);
    settings.forEach(builder::set);
    Earshot node = launch(id, setUp.apply(builder));
    running.put(id, node);
    return node;
  }

  /** Starts the node on the simulation's own network. */
  protected Earshot launch(String id, Earshot.Builder builder) {
    return sim.start(builder);
  }

  /**
   * Starts nodes whose links the simulation has already, and notes those for {@link #components}.
   */
  public void startAll(Collection<String> ids, BiPredicate<String, String> links) {
    linked = links;
    ids.forEach(this::start);
  }

  /** Places and starts the nodes of a {@link Field#standard} field. */
  public Field startField(int nodes, double loss) {
    Field field = Field.standard(sim, random, nodes, loss);
    startAll(field.ids(), field::inRange);
    return field;
  }

  /** Starts nodes in a line. Each is named by the prefix and its place, counted from 0. */
  public void startChain(String prefix, int hops, double loss) {
    List<String> ids = IntStream.rangeClosed(0, hops).mapToObj(i -> prefix + i).toList();
    startAll(ids, (a, b) -> Math.abs(ids.indexOf(a) - ids.indexOf(b)) == 1);
    for (int i = 0; i < hops; i++) {
      sim.link(ids.get(i), ids.get(i + 1), 1 - loss, 1 - loss);
    }
  }

  public void crash(String id) {
    sim.crash(id);
    running.remove(id);
  }

  public void close(String id) {
    node(id).close();
    running.remove(id);
  }

  public Earshot node(String id) {
    return Objects.requireNonNull(running.get(id), id);
  }

  /** Returns the running nodes, in the order in which they started. */
  public List<Earshot> nodes() {
    return List.copyOf(running.values());
  }

  public List<String> ids() {
    return List.copyOf(running.keySet());
  }

  public String anyId() {
    return ids().get(random.nextInt(running.size()));
  }

  public Earshot anyNode() {
    return node(anyId());
  }

  public Set<String> componentOf(String id) {
    return Connectivity.component(id, running.keySet(), linked);
  }

  public List<Set<String>> components() {
    return Connectivity.components(running.keySet(), linked);
  }

  public void run(double seconds) {
    sim.run(Duration.ofNanos((long) (seconds * 1e9)));
  }

  public double secondsSince(Instant start) {
    return Duration.between(start, sim.now()).toNanos() / 1e9;
  }

  /** Returns the seconds until the condition holds, or infinity if it does not within the limit. */
  public double secondsUntil(BooleanSupplier condition, int limitSeconds) {
    Instant start = sim.now();
    while (!condition.getAsBoolean()) {
      if (secondsSince(start) > limitSeconds) {
        return Double.POSITIVE_INFINITY;
      }
      sim.run(POLL);
    }
    return secondsSince(start);
  }

  /** Returns the bytes that all nodes have sent, with their IP and UDP headers. */
  public long bytesSent() {
    return sim.bytesSent();
  }

  /** Returns the bytes that all nodes send while the experiment runs. */
  public long bytesDuring(Runnable experiment) {
    long before = bytesSent();
    experiment.run();
    return bytesSent() - before;
  }

  /** Returns the bytes a second that a node sends, on average, while the experiment runs. */
  public double trafficDuring(Runnable experiment) {
    Instant start = sim.now();
    return bytesDuring(experiment) / secondsSince(start) / running.size();
  }

  /** Runs for that long, and returns the bytes a second that a node sent on average. */
  public double traffic(double seconds) {
    return trafficDuring(() -> run(seconds));
  }

  public long meter(String id, String name) {
    return node(id).diagnostics().counters().getOrDefault(name, 0L);
  }

  /** Returns the sum of a meter over the running nodes. */
  public long total(String name) {
    return running.keySet().stream().mapToLong(id -> meter(id, name)).sum();
  }
}
