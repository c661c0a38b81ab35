package dev.earshot.lookupbase.search;

import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.spi.Origin;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/**
 * The neighbours whose links were lost a moment ago. A process that stalls for a few seconds loses
 * its links and is back at once, so searches go on waiting for these.
 */
final class LostLinks {
  /** Enough to meet again. */
  private static final int HANDSHAKE_ROUND_TRIPS = 4;

  /** Told when the wait for a neighbour is over, and it has not come back. */
  interface Listener {
    void onGone(long run, boolean isStillPresent);
  }

  private final Context context;
  private final Listener listener;
  private final Map<Long, Link> lost = new LinkedHashMap<>();

  LostLinks(Context context, Listener listener) {
    this.context = context;
    this.listener = listener;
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
            listener.onGone(link.run(), peer == null || context.isPresent(peer.id()));
          }
        });
  }

  /** Tells whether the neighbour is one of them, which it no longer is. */
  boolean onLinkUp(Link link) {
    return lost.remove(link.run()) != null;
  }
}
