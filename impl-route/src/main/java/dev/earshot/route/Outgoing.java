package dev.earshot.route;

import dev.earshot.EarshotException.Reason;
import dev.earshot.Subscription;
import dev.earshot.toolkit.wire.Fragment;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A message that waits for its receipt. */
final class Outgoing {
  /** How long a message is tried. */
  enum Patience {
    /** While its channel makes progress, and for a moment if the peer is absent. */
    WHILE_MOVING,
    /** For a set time. */
    TIMED,
    /** For a set time, and not sent blindly: a restart of the peer would then have to fail it. */
    HELD
  }

  /** Learns how it ended. A cancelled message calls neither method. */
  interface Outcome {
    void delivered();

    void failed(Reason reason, String message);
  }

  final long number;
  final List<Fragment> pieces;
  final int bytes;
  final Patience patience;
  final Outcome outcome;
  final long queuedAt;

  @Nullable Subscription timer;
  long firstSentAt;

  /** Counts its repairs, so that the answers to earlier polls cause no second one. */
  int round;

  Outgoing(long number, byte[] body, int room, Patience patience, Outcome outcome, long now) {
    this.number = number;
    this.pieces = Fragment.split(body, room);
    this.bytes = body.length;
    this.patience = patience;
    this.outcome = outcome;
    this.queuedAt = now;
  }
}
