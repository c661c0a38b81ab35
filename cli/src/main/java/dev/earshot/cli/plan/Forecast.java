package dev.earshot.cli.plan;

import dev.earshot.cli.common.Units;
import dev.earshot.cli.common.Variant;
import dev.earshot.sim.FilterModel;
import dev.earshot.sim.Simulation;
import dev.earshot.spi.Limits;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * What formulas expect of one presence provider on a field. docs/guides/planning.md derives them.
 */
final class Forecast {
  /** The approximate size of the IP and UDP headers and the envelope. */
  private static final double HEADER_BYTES = 55;

  /** A neighbour is probed after so many beacon intervals of silence. */
  private static final double INTERVALS_BEFORE_PROBE = 2.1;

  /** The most that the settings allow. */
  private static final int MAX_HASHES = 16;

  private final SquareField field;
  private final double loss;
  private final Variant variant;
  private final String provider;
  private final double intervalSeconds;

  Forecast(SquareField field, double loss, Variant variant) {
    this.field = field;
    this.loss = loss;
    this.variant = variant;
    provider = variant.get("presence").equals("bloom") ? "bloom" : variant.get("phase.mode");
    intervalSeconds = Units.seconds(Units.parseDuration(variant.get("beacon.interval")));
  }

  Variant variant() {
    return variant;
  }

  /** Returns what a node sends while nothing changes, with IP and UDP headers. */
  double bytesPerSecond() {
    double filter = filterBytes(field.nodes()) - filterBytes(2);
    double beacon = beaconBytesOfPair();
    double moreDatagrams = Math.floor((beacon + filter) / Limits.DATAGRAM_BYTES);
    return (beacon + filter + moreDatagrams * HEADER_BYTES) / intervalSeconds
        + probesPerSecond() * beacon;
  }

  /** A beacon's size depends on the modules and on a key, so it is measured on two nodes. */
  private double beaconBytesOfPair() {
    Simulation sim = Simulation.seeded(1);
    Variant.start(sim, "a", variant.settings());
    Variant.start(sim, "b", variant.settings());
    sim.link("a", "b");
    Duration ten = Duration.ofMillis(Math.round(10_000 * intervalSeconds));
    sim.run(ten);
    long bytes = sim.bytesSent();
    long datagrams = sim.datagramsSent();
    sim.run(ten);
    return (double) (sim.bytesSent() - bytes) / (sim.datagramsSent() - datagrams);
  }

  /** Set cells are sent as gaps, with an age in soft state. A new phase takes a while to fill. */
  private double filterBytes(int nodes) {
    double cells = number("cells") * filter(nodes).filled((int) number("hashes"));
    double gapBits = Math.max(1, log2(number("cells") / cells) + 1.9);
    double length = Double.parseDouble(variant.get("phase.length"));
    return switch (provider) {
      case "bloom" -> cells * (gapBits + log2(field.farHops()) + 1.3) / 8;
      case "periodic" -> cells * gapBits / 8 * Math.max(0.5, 1 - 0.75 * periodicSpread() / length);
      default -> 0;
    };
  }

  /**
   * Two beacons lost in a row cost probes and echoes. These are signs of life too, and so prevent
   * some of the silence: x = rate * exp(-x * damping), solved by bisection.
   */
  private double probesPerSecond() {
    double kept = 1 - loss;
    double silences = field.neighbors() * kept * loss * loss / intervalSeconds;
    double rate = silences * (1 / (kept * kept) + 1 / kept);
    double low = 0;
    double high = rate;
    for (int i = 0; i < 50; i++) {
      double x = (low + high) / 2;
      if (x > rate * Math.exp(-x * kept * INTERVALS_BEFORE_PROBE * intervalSeconds)) {
        high = x;
      } else {
        low = x;
      }
    }
    return low;
  }

  /** Returns the seconds in which a newcomer and 95% of the others find each other present. */
  double arrivalSeconds() {
    double roundTrip = (1 - loss) * (1 - loss);
    return switch (provider) {
      case "bloom" -> 0.04 / roundTrip + 0.025 * field.farHops();
      case "periodic" -> intervalSeconds * periodicSpread();
      default -> paceSeconds() * (0.25 / roundTrip + 0.015 * field.farHops());
    };
  }

  /** In intervals. A hop waits for the first beacon among its forwarders (Tran, section 3.2.4). */
  private double periodicSpread() {
    double forwarders = 0.2 * field.density() * (1 - loss);
    return 0.8 / (1 - loss) + (field.farHops() - 1) / (1 + forwarders);
  }

  /** Returns the seconds, on average, until a node that has crashed is absent. */
  double departureSeconds() {
    return switch (provider) {
      case "bloom" -> intervalSeconds * (Math.pow(2, number("counter-bits")) - 1.5);
      case "periodic" -> intervalSeconds * 1.5 * number("length");
      default -> quietDeparture();
    };
  }

  /**
   * Adds up the missed beacons, the probes and the report of the lost link. The report's delay
   * depends on the worst loss that a node may estimate from ten beacons.
   */
  private double quietDeparture() {
    double worst = loss + 3 * Math.sqrt(loss * (1 - loss) / 10);
    double needed = Math.log(1e-5) / Math.log(1 - (1 - loss) * (1 - loss));
    double probing = Math.max(10, Math.min(160, needed)) * Math.max(0.02, intervalSeconds * 3 / 80);
    double lossReport = 1.1 + 0.02 * Math.sqrt(field.nodes()) + Math.min(4.5, 18 * worst * worst);
    return (INTERVALS_BEFORE_PROBE - 0.5) * intervalSeconds + probing + paceSeconds() * lossReport;
  }

  /** Returns the chance that an unknown id is called present (Tran, equation 3.3). */
  double falsePresence() {
    return falsePresenceWith((int) number("hashes"));
  }

  /**
   * Returns the hashes with the least false presence, if the filter was given a size (Tran,
   * equation 3.10). The default filter is all but empty, so there each hash only adds traffic.
   */
  OptionalInt bestHashes() {
    return variant.settings().containsKey(variant.get("presence") + ".cells")
        ? OptionalInt.of(Math.min(MAX_HASHES, filter(field.nodes()).bestHashes()))
        : OptionalInt.empty();
  }

  double falsePresenceWith(int hashes) {
    return filter(field.nodes()).falsePresence(hashes);
  }

  /** Returns why the provider will not do on this field, if so. */
  Optional<String> caution() {
    double reach =
        switch (provider) {
          case "bloom" -> Math.pow(2, number("counter-bits")) - 1;
          case "periodic" -> number("length");
          default -> Double.POSITIVE_INFINITY;
        };
    String settingToRaise = provider.equals("bloom") ? "bloom.counter-bits" : "phase.length";
    return field.diameter() <= reach
        ? Optional.empty()
        : Optional.of(
            "%s is safe up to %s hops, so far nodes may seem absent. Raise %s."
                .formatted(variant.name(), Units.number(reach), settingToRaise));
  }

  private FilterModel filter(int nodes) {
    return FilterModel.of((int) number("cells"), nodes);
  }

  private double paceSeconds() {
    return Math.max(0.25, intervalSeconds / 2);
  }

  private double number(String setting) {
    return Double.parseDouble(variant.get(variant.get("presence") + "." + setting));
  }

  private static double log2(double value) {
    return Math.log(value) / Math.log(2);
  }
}
