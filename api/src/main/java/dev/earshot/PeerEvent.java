package dev.earshot;

import dev.earshot.spi.Text;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A peer arrived, left or changed its status. For each peer, arrivals and departures alternate. */
public final class PeerEvent {
  /** What happened. No constant will be added. */
  public enum Kind {
    /** The peer has come within reach, or was there when the subscription began. */
    ARRIVED,
    /** The peer has closed, crashed or gone out of reach, or a new run has taken its place. */
    LEFT,
    /** A peer that is here has another status. */
    STATUS
  }

  private final Kind kind;
  private final NodeId peer;
  private final @Nullable String status;

  private PeerEvent(Kind kind, NodeId peer, @Nullable String status) {
    this.kind = Objects.requireNonNull(kind, "kind");
    this.peer = Objects.requireNonNull(peer, "peer");
    this.status = status;
  }

  /** Returns an event, with the peer's status if it has one. */
  public static PeerEvent of(Kind kind, NodeId peer, @Nullable String status) {
    return new PeerEvent(kind, peer, status);
  }

  /** Returns what happened. */
  public Kind kind() {
    return kind;
  }

  /** Returns whom it happened to. */
  public NodeId peer() {
    return peer;
  }

  /** Returns the last status heard of the peer. */
  public Optional<String> status() {
    return Optional.ofNullable(status);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PeerEvent that
        && kind == that.kind
        && peer.equals(that.peer)
        && Objects.equals(status, that.status);
  }

  @Override
  public int hashCode() {
    return Objects.hash(kind, peer, status);
  }

  @Override
  public String toString() {
    return kind
        + " "
        + Text.escape(peer.value())
        + (status == null ? "" : " " + Text.quote(status));
  }
}
