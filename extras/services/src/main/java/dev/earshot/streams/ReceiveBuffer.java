package dev.earshot.streams;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;

/** The bytes that have arrived and are not read yet, put into their order. */
final class ReceiveBuffer {
  /** Shorter pieces are joined, since each array costs more than its bytes. */
  private static final int SHORT_BYTES = 1024;

  private static final int MAX_EARLY_PIECES = 1024;

  private final ArrayDeque<byte[]> ready = new ArrayDeque<>(2);

  /** Pieces that overtook others on another lane, by position. */
  private final TreeMap<Long, byte[]> early = new TreeMap<>();

  private long received;

  /** Returns the number of bytes that have arrived without a gap. */
  long received() {
    return received;
  }

  /** Returns the position after the last byte that has arrived. */
  long highest() {
    return early.isEmpty() ? received : endOf(early.lastEntry());
  }

  boolean isEmpty() {
    return ready.isEmpty();
  }

  /** Takes a piece, or returns false if it overlaps another or too many are early. */
  boolean add(long position, byte[] piece) {
    Map.Entry<Long, byte[]> before = early.lowerEntry(position + piece.length);
    if (position < received
        || (before != null && endOf(before) > position)
        || (position > received && early.size() >= MAX_EARLY_PIECES)) {
      return false;
    }
    early.put(position, piece);
    for (byte[] next = early.remove(received); next != null; next = early.remove(received)) {
      append(next);
    }
    return true;
  }

  byte[] take() {
    return ready.remove();
  }

  void clear() {
    ready.clear();
    early.clear();
  }

  private void append(byte[] piece) {
    received += piece.length;
    byte[] last = ready.peekLast();
    if (last != null && last.length < SHORT_BYTES && piece.length < SHORT_BYTES) {
      byte[] joined = Arrays.copyOf(ready.removeLast(), last.length + piece.length);
      System.arraycopy(piece, 0, joined, last.length, piece.length);
      ready.add(joined);
    } else {
      ready.add(piece);
    }
  }

  private static long endOf(Map.Entry<Long, byte[]> piece) {
    return piece.getKey() + piece.getValue().length;
  }
}
