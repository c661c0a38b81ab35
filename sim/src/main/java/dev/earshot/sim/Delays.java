package dev.earshot.sim;

import dev.earshot.sim.measure.DelayHistogram;
import dev.earshot.spi.Experimental;
import java.time.Duration;
import java.util.Optional;

/** How often something should have reached a node in a run, and how long it took when it did. */
@Experimental
public final class Delays {
  private final DelayHistogram histogram;

  Delays(DelayHistogram histogram) {
    this.histogram = histogram;
  }

  /** Returns how often it should have. */
  public long expected() {
    return histogram.expected();
  }

  /** Returns how often it did, before the network changed back or the run ended. */
  public long seen() {
    return histogram.seen();
  }

  /**
   * Returns the delay that this share of those seen kept to, within 2%, or nothing if none was.
   *
   * @param share from 0 to 1: 0.5 gives the median, and 1 the longest
   */
  public Optional<Duration> quantile(double share) {
    if (!(share >= 0 && share <= 1)) {
      throw new IllegalArgumentException("A share runs from 0 to 1, not " + share);
    }
    return histogram.quantile(share);
  }

  @Override
  public String toString() {
    return seen()
        + " of "
        + expected()
        + quantile(0.5).map(median -> ", median " + median).orElse("");
  }
}
