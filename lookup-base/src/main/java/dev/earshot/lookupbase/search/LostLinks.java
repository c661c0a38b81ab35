package dev.earshot.lookupbase.search;

import static java.util.concurrent.TimeUnit.MINUTES;

import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.spi.Origin;
import dev.earshot.toolkit.table.BoundedMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/**
 * The neighbours whose links were lost a moment ago. A process that stalls for a few seconds loses
 * its links and is back at once, so searches go on waiting for these.
 */
final class LostLinks {
  /** Enough to meet again. */
  private static final int HANDSHAKE_ROUND_TRIPS = 2;

  /** So many links lost within two minutes show that nodes move. */
  private static final int FREQUENT_LOSSES = 3;

  private static final long FREQUENT_WITHIN_NANOS = MINUTES.toNanos(2);

  /** Told when the wait for a neighbour is over, and it has not come back. */
  interface Listener {
    void onGone(long run, boolean isStillPresent);
  }

  private final Context context;
  private final Listener listener;
  private final Map<Long, Link> lost = new LinkedHashMap<>();
  private final BoundedMap<Long, Boolean> movedAway;

  LostLinks(Context context, Listener listener) {
    this.context = context;
    this.listener = listener;
    movedAway =
        new BoundedMap<>(FREQUENT_LOSSES, context.stretched(FREQUENT_WITHIN_NANOS), context::nanos);
  }

  /** Tells whether neighbours often go out of range and stay in the network. */
  boolean areFrequent() {
    return movedAway.size() >= FREQUENT_LOSSES;
  }

  Set<Long> runs() {
    return lost.keySet();
  }

  void onLinkDown(Link link, Link.End end) {
    if (end == Link.End.GOODBYE || lost.size() >= Limits.NEIGHBORS) {
      listener.onGone(link.run(), end != Link.End.GOODBYE);
      return;
    }
    lost.put(link.run(), link);
    long roundTrip = link.multicastTimeoutNanos() + context.roundNanos();
    context.after(
        context.beaconInterval().toNanos() + HANDSHAKE_ROUND_TRIPS * roundTrip,
        () -> {
          if (lost.remove(link.run(), link)) {
            Origin peer = link.peer();
            boolean isStillPresent = peer == null || context.isPresent(peer.id());
            if (isStillPresent) {
              movedAway.put(link.run(), true);
            }
            listener.onGone(link.run(), isStillPresent);
          }
        });
  }

  /** Tells whether the neighbour is one of them, which it no longer is. */
  boolean onLinkUp(Link link) {
    return lost.remove(link.run()) != null;
  }
}
