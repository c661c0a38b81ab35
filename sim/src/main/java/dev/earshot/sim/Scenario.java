package dev.earshot.sim;

import dev.earshot.NodeId;
import dev.earshot.sim.ScenarioOptions.Outage;
import dev.earshot.sim.measure.MailWorkload;
import dev.earshot.sim.measure.Workload;
import dev.earshot.sim.mobility.RandomWaypoint;
import dev.earshot.sim.mobility.Trajectory;
import dev.earshot.sim.model.MobilityModel;
import dev.earshot.sim.model.NetworkModel;
import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.time.Durations;
import dev.earshot.sim.trace.Format;
import dev.earshot.sim.trace.TraceFiles;
import dev.earshot.spi.Experimental;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Text;
import dev.earshot.toolkit.radio.AirBudget;
import dev.earshot.toolkit.radio.LoRa;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A network from a file or a generated one, and what to do on it. {@link #run} starts a real node
 * for each id and measures it against the truth; {@link #applyTo} leaves the nodes to the caller.
 *
 * <p>It is immutable, so several threads may run it at once.
 */
@Experimental
public final class Scenario {
  private static final Duration STATIC_DURATION = Duration.ofMinutes(3);
  private static final Duration SHORTEST_DEFAULT = Duration.ofMinutes(1);
  private static final Duration LONGEST_DEFAULT = Duration.ofMinutes(10);
  private static final Duration LONGEST_WARM_UP = Duration.ofSeconds(30);
  private static final double MAX_LEGS = 2e6;

  private final NetworkModel model;
  private final String format;
  private final List<String> warnings;
  private final ScenarioOptions options;
  private final Duration start;

  private Scenario(
      NetworkModel model, String format, List<String> warnings, ScenarioOptions options) {
    this.model = model;
    this.format = format;
    this.warnings = warnings;
    this.options = options;
    this.start = options.start != null ? options.start : model.bestStart(duration());
  }

  /**
   * Reads whatever {@link Topology}, {@link ContactTrace} or {@link MovementTrace} reads, and tells
   * the format by the content.
   *
   * @throws IOException with the file, the line and the cause, if it is broken, could be of two
   *     formats, or holds more than 64 MiB of text or 10,000 nodes
   */
  public static Scenario read(Path file) throws IOException {
    InputFile source = new InputFile(file);
    return read(source, Format.of(source));
  }

  /**
   * Reads a file of a known format: {@code netjson}, {@code meshviewer}, {@code olsrd}, {@code
   * batadv-vis}, {@code graphml}, {@code dot}, {@code edges}, {@code sociopatterns}, {@code one},
   * {@code ns2}, {@code bonnmotion} or {@code gpx}.
   */
  public static Scenario read(Path file, String format) throws IOException {
    Format known = Format.named(format);
    return read(new InputFile(file), known);
  }

  private static Scenario read(InputFile source, Format format) throws IOException {
    NetworkModel model = TraceFiles.readModel(source, format);
    return new Scenario(model, format.toString(), source.warnings(), new ScenarioOptions());
  }

  /** Returns nodes n0, n1 and so on that stand at random in a square with that side in metres. */
  public static Scenario field(long seed, int nodes, double side) {
    return generate(
        seed,
        nodes,
        side,
        own -> new RandomWaypoint(own, side, 1, 1, Duration.ZERO).until(Duration.ZERO));
  }

  /**
   * Returns a {@link #field} whose nodes walk by {@linkplain Movement#randomWaypoint random
   * waypoints} for that long, at a quarter of the top speed or more, in metres a second.
   */
  public static Scenario walk(
      long seed, int nodes, double side, double topSpeed, Duration duration) {
    require(topSpeed > 0, "speed", topSpeed, "above 0");
    double crossings = nodes * topSpeed * (Durations.nanos(duration) / 1e9) / side;
    require(
        !(side > 0 && crossings > MAX_LEGS),
        "walk",
        duration,
        "so short that the nodes cross the field at most 2 million times in all");
    return generate(
            seed,
            nodes,
            side,
            own ->
                new RandomWaypoint(own, side, topSpeed / 4, topSpeed, Duration.ZERO)
                    .until(duration))
        .withDuration(duration);
  }

  private static Scenario generate(
      long seed, int nodes, double side, LongFunction<Trajectory> trajectory) {
    require(nodes >= 1 && nodes <= Limits.NODES, "number of nodes", nodes, "from 1 to 10,000");
    require(side > 0 && side <= Trajectory.MAX_METRES, "side", side, "from 0 m to 40,000 km");
    Map<String, Trajectory> all = new HashMap<>();
    for (int node = 0; node < nodes; node++) {
      all.put("n" + node, trajectory.apply(Hashes.of(Hashes.mix(seed), node)));
    }
    return new Scenario(new MobilityModel(all), "field", List.of(), new ScenarioOptions());
  }

  /** Sets how far nodes with positions hear each other. The default is 250 m. */
  public Scenario withRange(double metres) {
    require(
        metres > 0 && metres <= Trajectory.MAX_METRES, "range", metres, "from 0 m to 40,000 km");
    return with(next -> next.range = metres);
  }

  /** Has every link lose that share of its datagrams, on top of what the file says. */
  public Scenario withLoss(double share) {
    require(share >= 0 && share < 1, "loss", share, "from 0 to below 1");
    return with(next -> next.loss = share);
  }

  /** Has all nodes {@linkplain Simulation#sharedMedium share one channel} of that bit rate. */
  public Scenario withBitRate(long bitsPerSecond) {
    require(bitsPerSecond > 0, "bit rate", bitsPerSecond, "above 0");
    return withChannel(simulation -> simulation.sharedMedium(bitsPerSecond), null);
  }

  /** Has all nodes share {@linkplain Simulation#wifi a Wi-Fi channel}, in place of any other. */
  public Scenario withWifi(long unicastBitsPerSecond, long multicastBitsPerSecond) {
    Simulation.requireWifiRates(unicastBitsPerSecond, multicastBitsPerSecond);
    return withChannel(
        simulation -> simulation.wifi(unicastBitsPerSecond, multicastBitsPerSecond), null);
  }

  /**
   * Has all nodes share {@linkplain Simulation#lora(String, boolean) a LoRa channel}, in place of
   * any other. The default duration, the warm-up and the pace of exercises grow to suit it.
   *
   * @param duty every node's {@code link.duty}, such as {@code 1%}, or {@code 100%} for no limit
   */
  public Scenario withLoRa(String preset, String duty, boolean sensesCarrier) {
    AirBudget budget =
        new AirBudget(LoRa.named(preset)::airtimeNanos, AirBudget.parseDuty(duty), LoRa.MAX_PACKET);
    return withChannel(simulation -> simulation.lora(preset, sensesCarrier), budget)
        .withSetting("link.duty", duty);
  }

  private Scenario withChannel(Consumer<Simulation> channel, @Nullable AirBudget loRa) {
    return with(
        next -> {
          next.channel = channel;
          next.loRa = loRa;
        });
  }

  /**
   * Has every datagram go by way of {@linkplain Simulation#accessPoint an access point}.
   *
   * @throws IllegalStateException unless {@link #withWifi} or {@link #withBitRate} came before
   */
  public Scenario withAccessPoint(Duration dtimInterval) {
    Durations.check(dtimInterval);
    if (options.channel == null || options.loRa != null) {
      throw new IllegalStateException(
          "An access point needs a channel; call withWifi or withBitRate first.");
    }
    return with(next -> next.dtimInterval = dtimInterval);
  }

  /**
   * Adds an {@linkplain Simulation#outage(Duration) outage} of all nodes, at that time after the
   * run's start. Peers count as reachable during it, so false absence shows what it costs.
   */
  public Scenario withOutage(Duration at, Duration duration) {
    return withOutage(new Outage(null, at, duration));
  }

  /** Does what {@link #withOutage(Duration, Duration)} does, for one node. */
  public Scenario withOutage(String id, Duration at, Duration duration) {
    return withOutage(new Outage(known(id), at, duration));
  }

  private Scenario withOutage(Outage outage) {
    Durations.check(outage.at());
    Durations.check(outage.duration());
    return with(next -> next.outages.add(outage));
  }

  /** Gives every node {@linkplain Simulation#slowCpu a slow CPU}, also after a crash. */
  public Scenario withSlowCpu(Duration perTask) {
    Durations.check(perTask);
    return with(next -> nodes().forEach(id -> next.taskTimes.put(id, perTask)));
  }

  /** Does what {@link #withSlowCpu(Duration)} does, for one node. */
  public Scenario withSlowCpu(String id, Duration perTask) {
    Durations.check(perTask);
    return with(next -> next.taskTimes.put(known(id), perTask));
  }

  /** Sets where in a trace the run begins. */
  public Scenario withStart(Duration start) {
    require(
        !start.isNegative() && start.compareTo(length()) <= 0,
        "start",
        start.toSeconds() + " s",
        "within the trace's " + length().toSeconds() + " s");
    return with(next -> next.start = start);
  }

  /** Sets how long the run lasts. */
  public Scenario withDuration(Duration duration) {
    require(
        duration.toSeconds() >= 1 && duration.toDays() <= 3_650,
        "duration",
        duration.toSeconds() + " s",
        "from 1 s to 10 years");
    return with(next -> next.duration = duration);
  }

  /** Has so many nodes crash in the run's second sixth, and start again half a run later. */
  public Scenario withCrashes(int count) {
    int nodes = nodes().size();
    require(count >= 0 && count <= nodes, "number of crashes", count, "from 0 to " + nodes);
    return with(next -> next.crashes = count);
  }

  /** Gives every node a setting. A bad one fails {@link #run}. */
  public Scenario withSetting(String key, String value) {
    return with(next -> next.settings.put(key, value));
  }

  /**
   * Has random nodes that can reach each other use a service every 2 s, or on LoRa every 20 beacon
   * intervals, unless it is off. Mail goes between any nodes instead: up to 300 pieces, with a
   * lifetime of most of the run, and 6 hours at most.
   *
   * @param service {@code lookup}, timed to the first match, {@code status}, {@code broadcast},
   *     {@code route} or {@code mail}
   */
  public Scenario withExercise(String service) {
    require(
        Workload.SERVICES.contains(service) || service.equals(MailWorkload.SERVICE),
        "service",
        Text.quote(service),
        "one of " + String.join(", ", Workload.SERVICES) + ", " + MailWorkload.SERVICE);
    return with(next -> next.exercises.add(service));
  }

  private Scenario with(Consumer<ScenarioOptions> change) {
    ScenarioOptions next = options.copy();
    change.accept(next);
    return new Scenario(model, format, warnings, next);
  }

  /** Returns the name of the file's format, or {@code field} for a generated network. */
  public String format() {
    return format;
  }

  /** Returns the ids, sorted. */
  public List<String> nodes() {
    return model.ids;
  }

  /** Returns what the file calls a node for people, or else its id. */
  public String labelOf(String id) {
    return model.labelOf(known(id));
  }

  /**
   * Counts the pairs of different nodes that are ever linked, in the whole file and not just the
   * run. A link that the file lists counts even if it is unusable or lasts no time.
   */
  public int countLinks() {
    return model.countPairs(options.range);
  }

  /** Returns the time that the whole trace covers, or zero if nothing changes. */
  public Duration length() {
    return model.length;
  }

  /** Returns where the run begins. By default that is 0, or for contacts, where most begin. */
  public Duration start() {
    return start;
  }

  /**
   * Returns how long the run lasts. By default that is 3 minutes if nothing changes, or else the
   * trace's length, but from 1 to 10 minutes. On LoRa those minutes grow with the beacon interval.
   */
  public Duration duration() {
    if (options.duration != null) {
      return options.duration;
    }
    long seconds = length().plusNanos(999_999_999).toSeconds();
    return length().isZero()
        ? options.slowed(STATIC_DURATION)
        : Duration.ofSeconds(
            Math.max(
                SHORTEST_DEFAULT.toSeconds(),
                Math.min(seconds, options.slowed(LONGEST_DEFAULT).toSeconds())));
  }

  /**
   * Returns the time that an outcome leaves out: the first sixth of the run, and but on LoRa 30 s
   * at most.
   */
  public Duration warmUp() {
    return Collections.min(List.of(duration().dividedBy(6), options.slowed(LONGEST_WARM_UP)));
  }

  /** Returns what in the file was left out or is in doubt, each with its line and cause. */
  public List<String> warnings() {
    return warnings;
  }

  /**
   * Gives a new simulation the links, positions, radio and outages of the run. The caller starts
   * the nodes, so settings, crashes, slow CPUs and exercises play no part.
   */
  public void applyTo(Simulation simulation) {
    options.applyChannelAndOutages(simulation);
    model.applyTo(simulation.network(), conditions());
  }

  /**
   * Starts all nodes at once and plays the run. One seed gives one outcome.
   *
   * @throws IllegalArgumentException if a setting is unknown or bad, or an outage begins after the
   *     run
   */
  public Outcome run(long seed) {
    return run(seed, snapshot -> {});
  }

  /** Does what {@link #run(long)} does, and shows the listener one moment of each second. */
  public Outcome run(long seed, Consumer<Snapshot> listener) {
    for (Outage outage : options.outages) {
      require(
          outage.at().compareTo(duration()) < 0,
          "outage's start",
          outage.at().toSeconds() + " s",
          "within the run's " + duration().toSeconds() + " s");
    }
    return new ScenarioRun(this, seed).play(listener);
  }

  NetworkModel model() {
    return model;
  }

  NetworkModel.Conditions conditions() {
    return new NetworkModel.Conditions(start, duration(), options.range, options.loss);
  }

  ScenarioOptions options() {
    return options;
  }

  private String known(String id) {
    return nodes().get(indexOf(id));
  }

  int indexOf(String id) {
    int index = Collections.binarySearch(nodes(), NodeId.of(id).value());
    if (index < 0) {
      throw new IllegalArgumentException("The scenario has no node " + Text.quote(id));
    }
    return index;
  }

  private static void require(boolean holds, String what, Object value, String range) {
    if (!holds) {
      throw new IllegalArgumentException("The " + what + " is " + value + "; it must be " + range);
    }
  }
}
