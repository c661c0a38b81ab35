package dev.earshot;

import dev.earshot.Neighbors.Basis;
import dev.earshot.spi.Text;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An unbroken spell in which a peer was, is or will be a neighbour. */
public final class Encounter {
  private final NodeId peer;
  private final Instant start;
  private final Instant end;
  private final Basis basis;
  private final boolean ongoing;

  private Encounter(NodeId peer, Instant start, Instant end, Basis basis, boolean ongoing) {
    this.peer = Objects.requireNonNull(peer, "peer");
    this.start = Objects.requireNonNull(start, "start");
    this.end = Objects.requireNonNull(end, "end");
    this.basis = Objects.requireNonNull(basis, "basis");
    this.ongoing = ongoing;
    if (end.isBefore(start)) {
      throw new IllegalArgumentException(
          "The encounter ends at " + end + ", before its start at " + start);
    }
  }

  /** Returns an encounter, which must not end before it starts. */
  public static Encounter of(
      NodeId peer, Instant start, Instant end, Basis basis, boolean ongoing) {
    return new Encounter(peer, start, end, basis, ongoing);
  }

  /** Returns the neighbour. */
  public NodeId peer() {
    return peer;
  }

  /** Returns when it begins. */
  public Instant start() {
    return start;
  }

  /** Returns when it ends or, if the node cannot see that far, the last moment that it can see. */
  public Instant end() {
    return end;
  }

  /** Returns {@code PREDICTED} if any part of it is predicted, else {@code OBSERVED}. */
  public Basis basis() {
    return basis;
  }

  /** Tells whether it had begun and not ended when the node was asked. */
  public boolean isOngoing() {
    return ongoing;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Encounter that
        && peer.equals(that.peer)
        && start.equals(that.start)
        && end.equals(that.end)
        && basis == that.basis
        && ongoing == that.ongoing;
  }

  @Override
  public int hashCode() {
    return Objects.hash(peer, start, end, basis.name(), ongoing);
  }

  @Override
  public String toString() {
    return "%s from %s to %s (%s%s)"
        .formatted(Text.escape(peer.value()), start, end, basis, ongoing ? ", ongoing" : "");
  }
}
