package dev.earshot;

import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An unbroken spell in which a peer was a neighbour. */
public final class Encounter {
  private final NodeId peer;
  private final Instant start;
  private final Instant end;

  private Encounter(NodeId peer, Instant start, Instant end) {
    this.peer = peer;
    this.start = start;
    this.end = end;
  }

  /** Returns an encounter. */
  public static Encounter of(NodeId peer, Instant start, Instant end) {
    return new Encounter(peer, start, end);
  }

  /** Returns the neighbour. */
  public NodeId peer() {
    return peer;
  }

  /** Returns when it began. */
  public Instant start() {
    return start;
  }

  /** Returns when it ended. */
  public Instant end() {
    return end;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Encounter that
        && peer.equals(that.peer)
        && start.equals(that.start)
        && end.equals(that.end);
  }

  @Override
  public int hashCode() {
    return Objects.hash(peer, start, end);
  }
}
