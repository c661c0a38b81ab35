package dev.earshot.core.session;

import dev.earshot.NodeId;
import dev.earshot.spi.Context;

/** Counts the time in which a peer could have answered: while it is present, and nobody sleeps. */
final class ReachClock {
  private final Context context;
  private final NodeId peer;
  private boolean runs;
  private long updatedAt;
  private long counted;

  ReachClock(Context context, NodeId peer) {
    this.context = context;
    this.peer = peer;
    onPresenceChanged();
  }

  /** Tells whether the peer or this node sleeps. */
  boolean isAsleep() {
    return context.isAsleep(peer) || context.isAsleep(context.self().id());
  }

  long nanos() {
    return counted + (runs ? context.nanos() - updatedAt : 0);
  }

  void onPresenceChanged() {
    counted = nanos();
    updatedAt = context.nanos();
    runs = context.isPresent(peer) && !isAsleep();
  }
}
