package dev.earshot.cli.plan;

import dev.earshot.cli.common.Json;
import dev.earshot.cli.common.RadioOptions;
import dev.earshot.cli.common.Units;
import dev.earshot.cli.common.Variant;
import dev.earshot.sim.Simulation;
import dev.earshot.toolkit.radio.AirBudget;
import dev.earshot.toolkit.radio.LoRa;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The airtime on a radio with a given rate, and how many nodes it has room for. */
final class RadioForecast {
  /** A crash shows after about so many beacon intervals on a slow link. */
  private static final int CRASH_INTERVALS = 14;

  private static final int MAX_CROWD = 1_000;
  private static final double HOUR_SECONDS = 3_600;
  private static final List<Duration> CRASH_TIMES =
      List.of(Duration.ofMinutes(5), Duration.ofMinutes(30), Duration.ofHours(2));

  private final @Nullable String preset;
  private final Variant variant;
  private final long rate;
  private final double duty;
  private final AirBudget budget;
  private final int crowd;
  private final int beaconBytes;

  private RadioForecast(@Nullable String preset, Variant variant, int crowd) {
    this.preset = preset;
    this.variant = variant;
    this.crowd = crowd;
    rate = Long.parseLong(variant.get("link.rate"));
    duty = AirBudget.parseDuty(RadioOptions.dutyOf(variant));
    budget =
        new AirBudget(
            preset == null ? AirBudget.airtimeAt(rate) : LoRa.named(preset)::airtimeNanos,
            duty,
            LoRa.MAX_PACKET);
    beaconBytes = measureBeacon();
  }

  /** Returns nothing for a link that is fast and has no duty, as the other formulas assume. */
  static Optional<RadioForecast> of(@Nullable String preset, Variant variant, SquareField field) {
    if (variant.get("link.rate").equalsIgnoreCase("none")) {
      return Optional.empty();
    }
    RadioForecast radio =
        new RadioForecast(preset, variant, (int) Math.round(field.neighbors()) + 1);
    return radio.budget.hasDuty() || radio.shortestIntervalNanos() > AirBudget.FAST_INTERVAL_NANOS
        ? Optional.of(radio)
        : Optional.empty();
  }

  private long shortestIntervalNanos() {
    return budget.beaconIntervalNanos(1, AirBudget.BEACON_BYTES);
  }

  /** A beacon's size depends on the modules and on a key, so it is measured on two nodes. */
  private int measureBeacon() {
    Simulation sim = Simulation.seeded(1);
    sim.maxDatagram(LoRa.MAX_PACKET);
    if (preset != null) {
      sim.lora(preset);
    }
    Variant.start(sim, "a", variant.settings());
    Variant.start(sim, "b", variant.settings());
    sim.link("a", "b");
    Duration rest = Duration.ofNanos(30 * Math.max(shortestIntervalNanos(), setIntervalNanos()));
    sim.run(rest);
    List<Integer> sizes = new ArrayList<>();
    sim.tap((from, datagram) -> sizes.add(datagram.remaining()));
    sim.run(rest);
    return sizes.stream().sorted().toList().get(sizes.size() / 2);
  }

  /** Returns 0 unless {@code beacon.interval} was given. */
  private long setIntervalNanos() {
    String given = variant.settings().get("beacon.interval");
    return given == null ? 0 : Units.parseDuration(given).toNanos();
  }

  private double intervalSeconds(int nodes) {
    long nanos =
        setIntervalNanos() > 0
            ? Math.max(setIntervalNanos(), budget.leastIntervalNanos(beaconBytes))
            : budget.beaconIntervalNanos(nodes, beaconBytes);
    return nanos / 1e9;
  }

  private double airtimeSeconds(int bytes) {
    return budget.airtimeNanos(bytes) / 1e9;
  }

  /** Returns the share of the channel that the beacons of so many nodes take. */
  private double load(int nodes) {
    return nodes * airtimeSeconds(beaconBytes) / intervalSeconds(nodes);
  }

  /** Returns how many nodes can hear each other, idle within a tenth, and see a crash that soon. */
  private int nodesThatFit(Duration crash) {
    return IntStream.rangeClosed(2, MAX_CROWD)
        .filter(nodes -> CRASH_INTERVALS * intervalSeconds(nodes) <= crash.toSeconds())
        .filter(nodes -> load(nodes) <= 0.1)
        .max()
        .orElse(0);
  }

  /** Returns how many full datagrams the duty leaves a node in an hour, beside its beacons. */
  private long datagramsAnHour() {
    return (long)
        (HOUR_SECONDS
            * (budget.sustainedShare() - load(crowd) / crowd)
            / airtimeSeconds(LoRa.MAX_PACKET));
  }

  void print(PrintWriter out) {
    out.printf(
        "%s%s, with %s.%n",
        preset == null ? "A radio of " : "LoRa, " + preset + ": ",
        Units.bitRate(rate),
        budget.hasDuty() ? "a duty of " + Units.number(100 * duty) + "%" : "no duty");
    out.printf(
        "Airtime: %s s for a beacon of %d bytes, and %s s for a datagram of %d.%n",
        Units.number(airtimeSeconds(beaconBytes)),
        beaconBytes,
        Units.number(airtimeSeconds(LoRa.MAX_PACKET)),
        LoRa.MAX_PACKET);
    out.printf(
        "With %s in range of each other, beacons lie %s s apart and take %s%% of the channel.%n"
            + "A crash shows in about %s min.%n",
        Units.count(crowd, "node"),
        Units.number(intervalSeconds(crowd)),
        Units.rough(100 * load(crowd)),
        Units.rough(CRASH_INTERVALS * intervalSeconds(crowd) / 60));
    if (budget.hasDuty()) {
      out.printf(
          "The duty leaves a node %s an hour, for what it sends, relays and repeats.%n",
          Units.count(datagramsAnHour(), "full datagram"));
    }
    out.printf("%nNodes that fit in range of each other, if a crash is to show%n");
    for (Duration crash : CRASH_TIMES) {
      int fit = nodesThatFit(crash);
      out.printf("  within %s: %s%n", Units.time(crash), fit == 0 ? "none" : Units.number(fit));
    }
  }

  List<String> cautions() {
    return load(crowd) > 0.1
        ? List.of("Beacons take over a tenth of the channel. Leave beacon.interval out.")
        : List.of();
  }

  Json json() {
    Json json =
        new Json()
            .put("bitsPerSecond", rate)
            .put("duty", duty)
            .put("beaconBytes", beaconBytes)
            .put("beaconAirtimeSeconds", airtimeSeconds(beaconBytes))
            .put("datagramAirtimeSeconds", airtimeSeconds(LoRa.MAX_PACKET))
            .put("nodesInRange", crowd)
            .put("beaconIntervalSeconds", intervalSeconds(crowd))
            .put("idleLoad", load(crowd))
            .put("departureSeconds", CRASH_INTERVALS * intervalSeconds(crowd))
            .put("nodesThatFit", CRASH_TIMES.stream().map(this::fitJson).toList());
    return budget.hasDuty() ? json.put("datagramsPerHour", datagramsAnHour()) : json;
  }

  private Json fitJson(Duration crash) {
    return new Json().put("departureSeconds", crash.toSeconds()).put("nodes", nodesThatFit(crash));
  }
}
