package dev.earshot.rapid;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Limits;

/**
 * Slows a sender down that outruns the network, before pieces expire unrepaired. Whoever finds a
 * neighbour far behind sends a brake, which those nearer to the sender pass on.
 */
final class Brake {
  private static final int LAG_JITTERS = 120;
  private static final int SPACING_JITTERS = 40;
  private static final int CALM_JITTERS = 400;

  private final Context context;
  private final long jitter;
  private final int maxHalvings;
  private final Counter brakes;
  private int halvings;
  private long brakedAt;

  Brake(Context context) {
    this.context = context;
    jitter = context.get(RapidProvider.JITTER).toNanos();
    // At the lowest rate, the largest message still takes only half of the retention.
    long bytes = context.get(RapidProvider.RATE) * context.get(RapidProvider.RETENTION).toSeconds();
    long spare = Math.max(1, bytes / (2 * Limits.PAYLOAD_BYTES));
    maxHalvings = Long.numberOfTrailingZeros(Long.highestOneBit(spare));
    brakes = context.counter("rapid.frames.sent", "kind", "brake");
    brakedAt = context.nanos();
  }

  /** Returns by how much this node's own rate is divided. */
  long slowdown() {
    return 1L << halvingsNow();
  }

  /** Learns that a neighbour lacks as much as one request can fetch, up to this piece. */
  void onBacklog(Held last) {
    if (context.nanos() - last.born > LAG_JITTERS * jitter) {
      onBrake(last, last.hops + 1);
    }
  }

  /** Takes a brake from a node that got the piece over so many hops. */
  void onBrake(Held held, int hops) {
    long now = context.nanos();
    Stream stream = held.stream;
    if (held.hops >= hops || (stream.braked && now - stream.brakedAt < SPACING_JITTERS * jitter)) {
      return;
    }
    stream.braked = true;
    stream.brakedAt = now;
    if (held.hops == 0) {
      halvings = Math.min(halvingsNow() + 2, maxHalvings);
      brakedAt = now;
    } else if (context.multicast(Frames.brake(held), Priority.CONTROL)) {
      brakes.increment();
    }
  }

  private int halvingsNow() {
    return (int) Math.max(0, halvings - (context.nanos() - brakedAt) / (CALM_JITTERS * jitter));
  }
}
