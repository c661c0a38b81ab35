package dev.earshot.toolkit.filter;

import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/** Reads what {@link BitWriter} wrote at the end of a frame. It reads ahead. */
final class BitReader {
  private static final int MAX_WIDTH = 30;

  private final ByteBuffer in;

  /** The unread bits, from the top down, and then zeros. */
  private long window;

  private int count;

  BitReader(ByteBuffer in) {
    this.in = in;
  }

  /** Reads 1 to 30 bits. */
  int get(int bits) {
    refill();
    Wire.require(bits <= count, "bits past the end");
    int value = (int) (window >>> -bits);
    window <<= bits;
    count -= bits;
    return value;
  }

  int getCode(int order) {
    refill();
    int zeros = Long.numberOfLeadingZeros(window);
    Wire.require(zeros + order < MAX_WIDTH, "code too long");
    window <<= zeros;
    count -= zeros;
    return get(zeros + order + 1) - (1 << order);
  }

  private void refill() {
    if (count >= Integer.SIZE) {
      return;
    }
    if (in.remaining() >= Integer.BYTES) {
      window |= Integer.toUnsignedLong(in.getInt()) << (Integer.SIZE - count);
      count += Integer.SIZE;
    } else {
      for (; in.hasRemaining(); count += Byte.SIZE) {
        window |= (in.get() & 0xffL) << (56 - count);
      }
    }
  }
}
