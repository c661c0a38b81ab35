package dev.earshot.toolkit.filter;

import java.nio.ByteBuffer;

/** Writes bits, highest first. */
final class BitWriter {
  private final ByteBuffer out;
  private long pending;
  private int count;

  BitWriter(ByteBuffer out) {
    this.out = out;
  }

  /** Returns the bits that {@link #putCode} takes. */
  static int codeLength(int value, int order) {
    return 2 * width(value + (1 << order)) - order - 1;
  }

  void put(int value, int bits) {
    pending = pending << bits | value;
    for (count += bits; count >= Byte.SIZE; count -= Byte.SIZE) {
      out.put((byte) (pending >>> (count - Byte.SIZE)));
    }
  }

  /** Writes the value plus 2^order, after a zero for each bit that this has beyond order + 1. */
  void putCode(int value, int order) {
    int shifted = value + (1 << order);
    put(0, width(shifted) - order - 1);
    put(shifted, width(shifted));
  }

  /** Fills the last byte with zeros. */
  void finish() {
    put(0, -count & 7);
  }

  private static int width(int value) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(value);
  }
}
