package dev.earshot.route.delivery;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.route.hop.Hops;
import dev.earshot.spi.Context;

/**
 * How many bytes of one stream may be in flight. Quick receipts raise it; slow ones and losses
 * halve it.
 */
final class SendWindow {
  private static final int MIN_BYTES = 8 << 10;
  private static final int INITIAL_BYTES = 128 << 10;
  private static final int MAX_BYTES = 512 << 10;

  /** Receipts that take longer show that messages queue up on the way. */
  private static final long SLOW_RECEIPT_NANOS = SECONDS.toNanos(1);

  private int bytesInFlight;
  private final Context context;
  private int limit;
  private long shrunkAt;

  SendWindow(Context context) {
    this.context = context;
    limit = Hops.scaledToChannel(INITIAL_BYTES, context);
    shrunkAt = context.nanos();
  }

  boolean hasRoom() {
    return bytesInFlight < limit;
  }

  void add(Outgoing message) {
    bytesInFlight += message.bytes;
  }

  void remove(Outgoing message) {
    bytesInFlight -= message.bytes;
  }

  void onReceipt(Outgoing message, long now) {
    if (now - message.firstSentAt < SLOW_RECEIPT_NANOS + context.roundNanos()) {
      limit = Math.min(MAX_BYTES, limit + message.bytes);
    } else {
      shrink(message, now);
    }
  }

  /** Halves the window, once for all the messages that were in flight together. */
  void shrink(Outgoing cause, long now) {
    if (cause.firstSentAt - shrunkAt >= 0) {
      shrunkAt = now;
      limit = Math.max(Hops.scaledToChannel(MIN_BYTES, context), limit / 2);
    }
  }
}
