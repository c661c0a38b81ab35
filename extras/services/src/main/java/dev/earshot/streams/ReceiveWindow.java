package dev.earshot.streams;

/**
 * How far the peer may send. The window starts small, so that many streams fit in memory, and
 * doubles while the reader keeps up and the node's budget allows.
 */
final class ReceiveWindow {
  /** Both ends assume it, so it is part of the format. */
  static final int INITIAL_BYTES = 32 << 10;

  private static final int MAX_BYTES = 512 << 10;

  /** A step may take only so small a part of what is free, which leaves some for later streams. */
  private static final int STEPS_IN_RESERVE = 16;

  /** What all windows of a node may have together beyond their initial size. */
  static final class Budget {
    private int free = 16 << 20;
  }

  private final Budget budget;
  private int size = INITIAL_BYTES;
  private long limit = INITIAL_BYTES;
  private long consumed;

  ReceiveWindow(Budget budget) {
    this.budget = budget;
  }

  long limit() {
    return limit;
  }

  /** Notes bytes that the app has read, and tells whether the limit has moved. */
  boolean onRead(int bytes, boolean keepsUp) {
    consumed += bytes;
    if (consumed + size - limit < size / 4) {
      return false;
    }
    if (keepsUp && size < MAX_BYTES && size <= budget.free / STEPS_IN_RESERVE) {
      budget.free -= size;
      size *= 2;
    }
    limit = consumed + size;
    return true;
  }

  void release() {
    budget.free += size - INITIAL_BYTES;
    size = INITIAL_BYTES;
  }
}
