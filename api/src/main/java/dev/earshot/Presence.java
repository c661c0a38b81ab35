package dev.earshot;

import java.util.Objects;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** What presence knew of one peer at one moment. */
public final class Presence {
  private static final Presence ABSENT = new Presence(false, OptionalInt.empty(), false, 0, false);

  private final boolean present;
  private final OptionalInt hops;
  private final boolean fading;
  private final boolean asleep;
  private final double falsePositiveChance;

  private Presence(
      boolean present,
      OptionalInt hops,
      boolean fading,
      double falsePositiveChance,
      boolean asleep) {
    this.asleep = asleep;
    this.present = present;
    this.hops = hops;
    this.fading = fading;
    this.falsePositiveChance = falsePositiveChance;
  }

  /** Returns the answer for a peer that is present. */
  public static Presence present(OptionalInt hops, boolean fading, double falsePositiveChance) {
    return new Presence(true, hops, fading, falsePositiveChance, false);
  }

  /** Returns the answer for a peer that is absent. */
  public static Presence absent(double falsePositiveChance) {
    return falsePositiveChance == 0
        ? ABSENT
        : new Presence(false, OptionalInt.empty(), false, falsePositiveChance, false);
  }

  /** Returns the same answer for a peer that sleeps, or is awake. An absent peer never sleeps. */
  public Presence withAsleep(boolean asleep) {
    return !present || asleep == this.asleep
        ? this
        : new Presence(true, hops, fading, falsePositiveChance, asleep);
  }

  /** Tells whether the peer is reachable over two-way links. */
  public boolean isPresent() {
    return present;
  }

  /**
   * Returns the distance, if known: 0 for the node itself and 1 for a direct neighbour. For others
   * it is what a ping, lookup or direct message showed within the last 30 beacon intervals.
   */
  public OptionalInt hops() {
    return hops;
  }

  /** Tells whether the peer still counts as present, but there are signs that it has gone. */
  public boolean isFading() {
    return fading;
  }

  /** Tells whether the peer has announced a {@linkplain Earshot#sleep sleep} that is not over. */
  public boolean isAsleep() {
    return asleep;
  }

  /** Returns the chance that an id which is not in the network is called present. */
  public double falsePositiveChance() {
    return falsePositiveChance;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Presence that
        && present == that.present
        && hops.equals(that.hops)
        && fading == that.fading
        && asleep == that.asleep
        && Double.compare(falsePositiveChance, that.falsePositiveChance) == 0;
  }

  @Override
  public int hashCode() {
    return Objects.hash(present, hops, fading, falsePositiveChance, asleep);
  }

  @Override
  public String toString() {
    if (!present) {
      return "absent";
    }
    return (asleep ? "asleep" : fading ? "fading" : "present")
        + (hops.isPresent() ? ", hops " + hops.getAsInt() : "");
  }
}
