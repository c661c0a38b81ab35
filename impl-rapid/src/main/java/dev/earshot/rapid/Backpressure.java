package dev.earshot.rapid;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Limits;

/**
 * Slows a sender down that outruns the network, before fragments expire unrepaired. A node that
 * finds a neighbour far behind sends a slow-down frame, which those nearer to the sender pass on.
 */
final class Backpressure {
  private static final int MAX_LAG_JITTERS = 120;
  private static final int SPACING_JITTERS = 40;
  private static final int RECOVERY_JITTERS = 400;

  private final Context context;
  private final long jitterNanos;
  private final int maxHalvings;
  private final Counter sent;
  private int halvings;
  private long slowedAt;

  Backpressure(Context context) {
    this.context = context;
    jitterNanos = context.stretched(RapidProvider.JITTER);
    // At the lowest rate, the largest message still takes only half of the retention.
    long bytes = context.get(RapidProvider.RATE) * context.get(RapidProvider.RETENTION).toSeconds();
    long spare = Math.max(1, bytes / (2 * Limits.PAYLOAD_BYTES));
    maxHalvings = Long.numberOfTrailingZeros(Long.highestOneBit(spare));
    sent = context.counter("rapid.frames.sent", "kind", "brake");
    slowedAt = context.nanos();
  }

  /** Returns by how much this node's own rate is divided. */
  long slowdown() {
    return 1L << halvingsNow();
  }

  /** Learns that a neighbour lacks as much as one request can fetch, up to this fragment. */
  void onBacklog(StoredFragment last) {
    if (context.nanos() - last.sentAt > MAX_LAG_JITTERS * jitterNanos) {
      onSlowDown(last, last.hops + 1);
    }
  }

  /** Takes a slow-down frame from a node that got the fragment over so many hops. */
  void onSlowDown(StoredFragment stored, int hops) {
    long now = context.nanos();
    SenderStream stream = stored.stream;
    if (stored.hops >= hops
        || (stream.slowed && now - stream.slowedAt < SPACING_JITTERS * jitterNanos)) {
      return;
    }
    stream.slowed = true;
    stream.slowedAt = now;
    if (stored.hops == 0) {
      halvings = Math.min(halvingsNow() + 2, maxHalvings);
      slowedAt = now;
    } else if (context.multicast(Frames.slowDown(stored), Priority.CONTROL)) {
      sent.increment();
    }
  }

  private int halvingsNow() {
    return (int)
        Math.max(0, halvings - (context.nanos() - slowedAt) / (RECOVERY_JITTERS * jitterNanos));
  }
}
