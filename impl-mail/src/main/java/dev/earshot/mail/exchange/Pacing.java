package dev.earshot.mail.exchange;

import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.MailProtocol;
import org.jspecify.annotations.Nullable;

/**
 * Has mail give way to other traffic. The scheduler's lowest lane also holds direct messages, so
 * mail holds itself back: it sends in small bursts with long pauses, and leaves some of the duty
 * unspent.
 */
final class Pacing {
  /** The datagrams of a burst that need not give way. */
  private static final int FULL_BURST = 16;

  /** Any burst holds a short sealed text, which small datagrams would else part by a long pause. */
  private static final int LEAST_BURST_BYTES = 512;

  /** How many times as long as its last exchange took mail keeps still. */
  private static final int PAUSE_FACTOR = 15;

  private static final int LONGEST_PAUSE_BEACONS = 4;

  /** Mail waits until the duty has airtime for a burst, its poll, and one datagram of another's. */
  private static final int SPARE_DATAGRAMS = 2;

  private final Context context;
  private final MailProtocol.Node node;
  private final @Nullable Link link;
  private long checkedAt;
  private long burstBeganAt;
  private boolean givesWay = true;

  /** Takes the link that the mail crosses, or null for a route. */
  Pacing(Context context, MailProtocol.Node node, @Nullable Link link) {
    this.context = context;
    this.node = node;
    this.link = link;
    checkedAt = burstBeganAt = context.nanos();
  }

  /** Begins a burst, and returns how many datagrams it may have. */
  int beginBurst() {
    burstBeganAt = context.nanos();
    long beacon = context.beaconInterval().toNanos();
    if (burstBeganAt - checkedAt > 2 * LONGEST_PAUSE_BEACONS * beacon) {
      checkedAt = burstBeganAt - beacon;
    }
    boolean isFree =
        !givesWay
            && !node.wasAirUsedSince(checkedAt, link)
            && dutyWaitNanos(FULL_BURST + SPARE_DATAGRAMS) == 0;
    return isFree ? FULL_BURST : leastBurst();
  }

  private int leastBurst() {
    return 1 + (LEAST_BURST_BYTES - 1) / context.preferredFrame();
  }

  /** Returns how long to keep still after a burst has been answered. */
  long pauseNanos() {
    givesWay = node.wasAirUsedSince(checkedAt, link);
    checkedAt = context.nanos();
    long longest = LONGEST_PAUSE_BEACONS * context.beaconInterval().toNanos();
    long pause = givesWay ? Math.min(longest, PAUSE_FACTOR * (checkedAt - burstBeganAt)) : 0;
    return Math.max(pause, dutyWaitNanos(leastBurst() + SPARE_DATAGRAMS));
  }

  private long dutyWaitNanos(int datagrams) {
    return context.dutyWaitNanos((long) datagrams * context.preferredFrame());
  }
}
