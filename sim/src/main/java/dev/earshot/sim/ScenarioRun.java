package dev.earshot.sim;

import dev.earshot.Earshot;
import dev.earshot.sim.measure.Counts;
import dev.earshot.sim.measure.MailWorkload;
import dev.earshot.sim.measure.Permutations;
import dev.earshot.sim.measure.PresenceAudit;
import dev.earshot.sim.measure.Reachability;
import dev.earshot.sim.measure.Workload;
import dev.earshot.sim.model.NetworkModel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Plays a scenario once, in ticks. Its times are milliseconds since the start. */
final class ScenarioRun {
  private static final int TICK_MILLIS = 20;
  private static final int SECOND_MILLIS = 1_000;
  private static final Duration WORKLOAD_INTERVAL = Duration.ofSeconds(2);

  /** On LoRa one use of a service keeps the network busy for some beacon intervals. */
  private static final Duration LORA_WORKLOAD_INTERVAL = Duration.ofSeconds(20);

  /** How long a use of a service may take before it counts as lost. */
  private static final Duration WORKLOAD_TIMEOUT = Duration.ofMinutes(2);

  private static final int MAX_WARNINGS = 10;
  private static final int NODES_ASKED_FOR_WARNINGS = 200;

  private final Scenario scenario;
  private final ScenarioOptions options;
  private final Simulation sim;
  private final SplittableRandom random;
  private final NetworkModel.LinkTracker linkTracker;
  private final long endMillis;
  private final long warmUpMillis;
  private final List<Earshot> nodes = new ArrayList<>();
  private final boolean[] running;
  private final long[] sampledBusyNanos;
  private final Map<String, Workload> workloads = new LinkedHashMap<>();
  private final @Nullable PresenceAudit audit;
  private final @Nullable MailWorkload mail;
  private final Counts total = new Counts();
  private Reachability reachability;
  private boolean runningChanged = true;
  private long nowMillis;
  private long sampledAtMillis;
  private long sampledBytes;

  ScenarioRun(Scenario scenario, long seed) {
    this.scenario = scenario;
    options = scenario.options();
    sim = Simulation.seeded(seed);
    random = new SplittableRandom(seed);
    linkTracker = scenario.model().trackLinks(scenario.conditions());
    endMillis = scenario.duration().toMillis();
    warmUpMillis = scenario.warmUp().toMillis();
    running = new boolean[scenario.nodes().size()];
    sampledBusyNanos = new long[running.length];
    reachability = new Reachability(linkTracker.linksAt(Duration.ZERO), running);
    scenario.applyTo(sim);
    IntStream.range(0, running.length).forEach(node -> nodes.add(start(node)));
    // Drawn first, so that runs with other providers have the same crashes.
    planCrashes(random.split());
    Map<String, String> settings = nodes.get(0).diagnostics().settings();
    SplittableRandom forAudit = random.split();
    audit =
        "none".equals(settings.get("presence"))
            ? null
            : new PresenceAudit(nodes, forAudit, warmUpMillis);
    for (String service : Workload.SERVICES) {
      SplittableRandom own = random.split();
      if (options.exercises.contains(service) && !"none".equals(settings.get(service))) {
        Workload workload =
            new Workload(
                service, sim.network().events, nodes, own, options.slowed(WORKLOAD_TIMEOUT));
        IntStream.range(0, running.length).forEach(workload::prepare);
        workloads.put(service, workload);
      }
    }
    if (options.exercises.contains(MailWorkload.SERVICE)
        && !"none".equals(settings.get(MailWorkload.SERVICE))) {
      mail =
          new MailWorkload(
              sim.network().events, nodes, random.split(), scenario.warmUp(), scenario.duration());
      IntStream.range(0, running.length).forEach(mail::prepare);
    } else {
      mail = null;
    }
  }

  Outcome play(Consumer<Snapshot> listener) {
    long nextSampleMillis = 0;
    long workloadMillis =
        (options.loRa == null ? WORKLOAD_INTERVAL : options.slowed(LORA_WORKLOAD_INTERVAL))
            .toMillis();
    for (; nowMillis <= endMillis; nowMillis += TICK_MILLIS) {
      sim.run(Duration.ofMillis(nowMillis == 0 ? 0 : TICK_MILLIS));
      updateReachability();
      if (nowMillis >= warmUpMillis
          && nowMillis <= endMillis - warmUpMillis
          && nowMillis % workloadMillis == 0) {
        workloads.values().forEach(workload -> workload.attemptOnce(reachability));
      }
      if (mail != null) {
        mail.onTick(nowMillis, reachability);
      }
      // At a random tick of each second, since traces change on the second.
      if (nowMillis % SECOND_MILLIS == 0) {
        nextSampleMillis =
            nowMillis + TICK_MILLIS * (1 + random.nextLong(SECOND_MILLIS / TICK_MILLIS - 1));
      }
      if (nowMillis == nextSampleMillis || nowMillis + TICK_MILLIS > endMillis) {
        listener.accept(sample());
      }
    }
    Map<String, Delays> delays = new LinkedHashMap<>();
    if (audit != null) {
      audit.forEachHistogram((name, histogram) -> delays.put(name, new Delays(histogram)));
    }
    workloads.forEach((service, workload) -> delays.put(service, new Delays(workload.delays)));
    if (mail != null) {
      mail.forEachHistogram((name, histogram) -> delays.put(name, new Delays(histogram)));
    }
    return new Outcome(
        total, delays, mail == null ? Map.of() : mail.copies(), busiestHour(), warnings());
  }

  private double busiestHour() {
    return options.loRa == null
        ? Double.NaN
        : scenario.nodes().stream()
            .mapToDouble(
                id ->
                    (double) sim.airtimeInBusiestHour(id).toNanos() / Duration.ofHours(1).toNanos())
            .max()
            .orElseThrow();
  }

  private Earshot start(int node) {
    String id = scenario.nodes().get(node);
    Earshot.Builder builder = Earshot.builder("earshot").id(id);
    options.settings.forEach(builder::set);
    running[node] = true;
    runningChanged = true;
    Earshot started = sim.start(builder);
    sim.slowCpu(id, options.taskTimes.getOrDefault(id, Duration.ZERO));
    return started;
  }

  /** Nodes crash one by one in the sixth of the run that follows its first, for half of the run. */
  private void planCrashes(SplittableRandom chance) {
    int[] victims = Permutations.shuffled(running.length, chance);
    for (int i = 0; i < options.crashes; i++) {
      int node = victims[i];
      long at =
          endMillis / 6 + (long) (endMillis / 6.0 * (i + chance.nextDouble()) / options.crashes);
      sim.scheduler().after(Duration.ofMillis(at), () -> crash(node));
      sim.scheduler().after(Duration.ofMillis(at + endMillis / 2), () -> restart(node));
    }
  }

  private void crash(int node) {
    sim.crash(scenario.nodes().get(node));
    running[node] = false;
    runningChanged = true;
  }

  private void restart(int node) {
    Earshot crashed = nodes.set(node, start(node));
    if (mail != null) {
      mail.onRestart(node, crashed);
    }
    workloads.values().forEach(workload -> workload.prepare(node));
  }

  private void updateReachability() {
    int[] links = linkTracker.linksAt(Duration.ofMillis(nowMillis));
    if (runningChanged || links != reachability.links()) {
      Reachability before = reachability;
      reachability = new Reachability(links, running);
      runningChanged = false;
      if (mail != null) {
        mail.onChange(reachability);
      }
      if (audit != null && !reachability.hasSameComponents(before)) {
        audit.onChange(reachability, nowMillis);
      }
    }
    if (audit != null) {
      audit.recheck(nowMillis);
    }
  }

  private Snapshot sample() {
    Counts counts = new Counts();
    float[] errors = new float[running.length];
    if (audit != null) {
      audit.sample(reachability, counts, errors);
    }
    long up = IntStream.range(0, running.length).filter(reachability::isRunning).count();
    counts.bytes = sim.bytesSent() - sampledBytes;
    counts.nodeSeconds = (double) (up * (nowMillis - sampledAtMillis)) / SECOND_MILLIS;
    counts.busySeconds = options.channel == null ? Double.NaN : sampleBusySeconds();
    if (sampledAtMillis >= warmUpMillis) {
      total.add(counts);
    }
    sampledAtMillis = nowMillis;
    sampledBytes = sim.bytesSent();
    return new Snapshot(scenario, Duration.ofMillis(nowMillis), counts, reachability, errors);
  }

  /** Sums, over the running nodes, for how long the channel was busy since the last sample. */
  private double sampleBusySeconds() {
    long sumNanos = 0;
    for (int node = 0; node < running.length; node++) {
      long busyNanos = sim.busyTime(scenario.nodes().get(node)).toNanos();
      sumNanos += reachability.isRunning(node) ? busyNanos - sampledBusyNanos[node] : 0;
      sampledBusyNanos[node] = busyNanos;
    }
    return sumNanos / 1e9;
  }

  private List<String> warnings() {
    return IntStream.range(0, running.length)
        .filter(reachability::isRunning)
        .limit(NODES_ASKED_FOR_WARNINGS)
        .boxed()
        .flatMap(node -> nodes.get(node).diagnostics().warnings().stream())
        .distinct()
        .limit(MAX_WARNINGS)
        .toList();
  }
}
