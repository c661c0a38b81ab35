package dev.earshot.route.delivery;

import static java.util.concurrent.TimeUnit.SECONDS;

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
  private int limit = INITIAL_BYTES;
  private long shrunkAt;

  SendWindow(long now) {
    shrunkAt = now;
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
    if (now - message.firstSentAt < SLOW_RECEIPT_NANOS) {
      limit = Math.min(MAX_BYTES, limit + message.bytes);
    } else {
      shrink(message, now);
    }
  }

  /** Halves the window, once for all the messages that were in flight together. */
  void shrink(Outgoing cause, long now) {
    if (cause.firstSentAt - shrunkAt >= 0) {
      shrunkAt = now;
      limit = Math.max(MIN_BYTES, limit / 2);
    }
  }
}
