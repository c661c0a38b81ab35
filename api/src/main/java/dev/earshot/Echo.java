package dev.earshot;

import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A peer's answer to {@link Earshot#ping}. */
public final class Echo {
  private final int hops;
  private final Duration roundTrip;

  private Echo(int hops, Duration roundTrip) {
    this.hops = hops;
    this.roundTrip = Objects.requireNonNull(roundTrip, "roundTrip");
    if (hops < 0 || roundTrip.isNegative()) {
      throw new IllegalArgumentException(
          "Neither hops nor a round trip can be negative: " + hops + ", " + roundTrip);
    }
  }

  /** Returns an echo. */
  public static Echo of(int hops, Duration roundTrip) {
    return new Echo(hops, roundTrip);
  }

  /** Returns the links that the answer crossed: 0 from the node itself, 1 from a neighbour. */
  public int hops() {
    return hops;
  }

  /** Returns the time there and back, without that which it took to find the route. */
  public Duration roundTrip() {
    return roundTrip;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Echo that && hops == that.hops && roundTrip.equals(that.roundTrip);
  }

  @Override
  public int hashCode() {
    return Objects.hash(hops, roundTrip);
  }

  @Override
  public String toString() {
    return "hops " + hops + ", " + roundTrip.toMillis() + " ms";
  }
}
