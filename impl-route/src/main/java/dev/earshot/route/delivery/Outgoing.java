package dev.earshot.route.delivery;

import dev.earshot.EarshotException.Reason;
import dev.earshot.Subscription;
import dev.earshot.toolkit.wire.Fragment;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A message that waits for its receipt. */
public final class Outgoing {
  /** How long a message is tried. */
  public enum RetryPolicy {
    /** While its stream makes progress, and for a moment if the peer is absent. */
    WHILE_MOVING,
    /** For a set time. */
    TIMED,
    /**
     * For a set time, and sent only after a sign of life. Were it sent to a run that has ended, the
     * next run could not tell whether it was delivered.
     */
    HELD
  }

  /** Learns how it ended. A cancelled message is told nothing more. */
  public interface Outcome {
    /** Called when it first leaves, once there is a route. */
    default void sent() {}

    void delivered();

    void failed(Reason reason, String message);
  }

  final long number;
  final List<Fragment> fragments;
  final int bytes;
  final RetryPolicy retryPolicy;
  final Outcome outcome;
  final long queuedAt;

  @Nullable Subscription timer;
  long firstSentAt;

  /** Counts its repairs, so that the answers to earlier polls cause no second one. */
  int round;

  Outgoing(long number, byte[] body, int room, RetryPolicy retryPolicy, Outcome outcome, long now) {
    this.number = number;
    this.fragments = Fragment.split(body, room);
    this.bytes = body.length;
    this.retryPolicy = retryPolicy;
    this.outcome = outcome;
    this.queuedAt = now;
  }
}
