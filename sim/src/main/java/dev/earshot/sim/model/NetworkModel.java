package dev.earshot.sim.model;

import dev.earshot.sim.mobility.Point;
import dev.earshot.sim.radio.RadioNetwork;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/** The links of a scenario over time. A node is known by its index in the sorted ids. */
public abstract class NetworkModel {
  /** The period that a run plays, and the radio's range in metres and loss. */
  public record Conditions(Duration start, Duration duration, double range, double loss) {}

  /** Follows the links through one run. */
  public interface LinkTracker {
    /**
     * Returns the two ends of each link that works both ways, one link after the other. The array
     * is the same one while nothing changes. Times count from the run's start, and never fall.
     */
    int[] linksAt(Duration time);
  }

  public final List<String> ids;

  /** The time after which nothing changes. */
  public final Duration length;

  NetworkModel(Collection<String> ids, Duration length) {
    this.ids = ids.stream().sorted().toList();
    this.length = length;
  }

  /** Returns how many pairs are ever linked. */
  public abstract int countPairs(double range);

  public abstract void applyTo(RadioNetwork network, Conditions conditions);

  public abstract LinkTracker trackLinks(Conditions conditions);

  /** Returns the start from which a run of that duration sees the most changes. */
  public Duration bestStart(Duration duration) {
    return Duration.ZERO;
  }

  public String labelOf(String id) {
    return id;
  }

  public Optional<Point> positionOf(int node, Duration time) {
    return Optional.empty();
  }
}
