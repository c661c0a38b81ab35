package dev.earshot.sim;

import dev.earshot.sim.measure.Counts;
import dev.earshot.spi.Experimental;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/**
 * What one run of a {@link Scenario} showed after its {@linkplain Scenario#warmUp warm-up}. A share
 * is NaN where nothing was counted, as with {@code presence=none} or a single node.
 */
@Experimental
public final class Outcome {
  private final Counts counts;
  private final Map<String, Delays> delays;
  private final Map<String, Double> copies;
  private final double busiestHour;
  private final List<String> warnings;

  Outcome(
      Counts counts,
      Map<String, Delays> delays,
      Map<String, Double> copies,
      double busiestHour,
      List<String> warnings) {
    this.busiestHour = busiestHour;
    this.counts = counts;
    this.delays = Collections.unmodifiableMap(delays);
    this.copies = Collections.unmodifiableMap(copies);
    this.warnings = warnings;
  }

  /** Returns the share of reachable peers that nodes called absent. */
  public double falseAbsence() {
    return counts.falseAbsence();
  }

  /** Returns the share of the peers that nodes called present which were out of reach. */
  public double stalePresence() {
    return counts.stalePresence();
  }

  /** Returns the share of ids that were never in the network which nodes called present. */
  public double falsePresence() {
    return counts.falsePresence();
  }

  /** Returns what a running node sent on average, with IP and UDP headers. */
  public double bytesPerSecond() {
    return counts.bytesPerSecond();
  }

  /**
   * Returns the share of the time in which the channel was {@linkplain Simulation#busyTime busy},
   * on average over the running nodes. It is NaN without a shared channel.
   */
  public double channelLoad() {
    return counts.channelLoad();
  }

  /**
   * Returns the greatest share of any hour in which a node has sent, which is what a duty limits.
   * The warm-up counts too. It is NaN unless the channel is LoRa.
   */
  public double busiestHour() {
    return busiestHour;
  }

  /**
   * Returns the delays by what they are of.
   *
   * <ul>
   *   <li>{@code start}: until a peer that is in reach from the cold start on is present
   *   <li>{@code arrival}: until one that has come into reach is present
   *   <li>{@code departure}: until one that has gone out of reach is absent
   *   <li>the name of each service {@linkplain Scenario#withExercise in use}
   *   <li>with {@code mail}, also {@code receipt}: until the author knows, and {@code flooding}:
   *       the least delay that the contacts allow
   * </ul>
   *
   * The first three are there unless presence is off, and are timed in steps of 20 ms.
   */
  public Map<String, Delays> delays() {
    return delays;
  }

  /**
   * Returns how many copies an average piece of mail took, or nothing if mail was not in use.
   *
   * <ul>
   *   <li>{@code mail}: those that the nodes handed over, to the reader too
   *   <li>{@code flooding}: the nodes that flooding reaches within the lifetime
   *   <li>{@code floodingUntilDelivery}: the same, if all stopped the moment that it arrived
   * </ul>
   */
  public Map<String, Double> copies() {
    return copies;
  }

  /** Returns the first few different warnings of the nodes. */
  public List<String> warnings() {
    return warnings;
  }

  @Override
  public String toString() {
    return "false absence %s, stale presence %s, false presence %s, %s B/s, delays %s"
        .formatted(falseAbsence(), stalePresence(), falsePresence(), bytesPerSecond(), delays);
  }
}
