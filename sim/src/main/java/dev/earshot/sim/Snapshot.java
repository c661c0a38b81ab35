package dev.earshot.sim;

import dev.earshot.sim.measure.Counts;
import dev.earshot.sim.measure.Reachability;
import dev.earshot.spi.Experimental;
import java.time.Duration;
import java.util.Optional;
import java.util.function.BiConsumer;

/** A running {@link Scenario} at one moment. Its shares are those of an {@link Outcome}. */
@Experimental
public final class Snapshot {
  private final Scenario scenario;
  private final Duration time;
  private final Counts counts;
  private final Reachability reachability;
  private final float[] errors;

  Snapshot(
      Scenario scenario, Duration time, Counts counts, Reachability reachability, float[] errors) {
    this.scenario = scenario;
    this.time = time;
    this.counts = counts;
    this.reachability = reachability;
    this.errors = errors;
  }

  /** Returns the time since the run began. */
  public Duration time() {
    return time;
  }

  /** Returns the share of reachable peers that nodes call absent. */
  public double falseAbsence() {
    return counts.falseAbsence();
  }

  /** Returns the share of the peers that nodes call present which are out of reach. */
  public double stalePresence() {
    return counts.stalePresence();
  }

  /** Returns what a running node has sent on average since the last snapshot. */
  public double bytesPerSecond() {
    return counts.bytesPerSecond();
  }

  /** Returns the {@linkplain Outcome#channelLoad channel's load} since the last snapshot. */
  public double channelLoad() {
    return counts.channelLoad();
  }

  /** Tells whether a node runs, or has crashed. */
  public boolean isRunning(String id) {
    return reachability.isRunning(scenario.indexOf(id));
  }

  /** Returns the share that a node has wrong, of the peers that it can reach or calls present. */
  public double errorOf(String id) {
    return errors[scenario.indexOf(id)];
  }

  /** Returns where a node is, if the scenario has positions. */
  public Optional<Position> positionOf(String id) {
    return scenario
        .model()
        .positionOf(scenario.indexOf(id), scenario.start().plus(time))
        .map(Position::new);
  }

  /** Passes the two ids of each link that works both ways, whether or not its nodes run. */
  public void forEachLink(BiConsumer<String, String> visitor) {
    int[] links = reachability.links();
    for (int i = 0; i < links.length; i += 2) {
      visitor.accept(scenario.nodes().get(links[i]), scenario.nodes().get(links[i + 1]));
    }
  }
}
