package dev.earshot;

import dev.earshot.spi.Text;
import java.time.Duration;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An offer that a lookup found. */
public final class Match {
  private final Offer offer;
  private final NodeId origin;
  private final Duration age;
  private final OptionalInt hops;

  private Match(Offer offer, NodeId origin, Duration age, OptionalInt hops) {
    this.offer = Objects.requireNonNull(offer, "offer");
    this.origin = Objects.requireNonNull(origin, "origin");
    this.age = Objects.requireNonNull(age, "age");
    this.hops = Objects.requireNonNull(hops, "hops");
  }

  /** Returns a match whose distance is unknown. */
  public static Match of(Offer offer, NodeId origin, Duration age) {
    return new Match(offer, origin, age, OptionalInt.empty());
  }

  /** Returns a match. */
  public static Match of(Offer offer, NodeId origin, Duration age, OptionalInt hops) {
    return new Match(offer, origin, age, hops);
  }

  /** Returns the offer's value. */
  public String value() {
    return offer.value();
  }

  /** Returns the offer's keys. */
  public Set<String> keys() {
    return offer.keys();
  }

  /** Returns the offer's score. */
  public double score() {
    return offer.score();
  }

  /** Returns the node that published it. */
  public NodeId origin() {
    return origin;
  }

  /** Returns how long ago its origin last vouched for it. */
  public Duration age() {
    return age;
  }

  /**
   * Returns the distance to its origin when the match was made, if known: 0 for the node itself and
   * 1 for a direct neighbour. It may be unknown if a copy answered in the origin's place. It takes
   * no part in {@link #equals}.
   */
  public OptionalInt hops() {
    return hops;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Match that
        && offer.equals(that.offer)
        && origin.equals(that.origin)
        && age.equals(that.age);
  }

  @Override
  public int hashCode() {
    return Objects.hash(offer, origin, age);
  }

  @Override
  public String toString() {
    return offer + " from " + Text.escape(origin.value()) + ", " + age.toMillis() + " ms old";
  }
}
