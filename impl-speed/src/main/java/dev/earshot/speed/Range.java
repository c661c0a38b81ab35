package dev.earshot.speed;

import dev.earshot.toolkit.wire.FrameWriter;

import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * The keys that begin with the same hexadecimal digits.
 *
 * <pre>
 * number of digits 1 | digits varint
 * </pre>
 */
record Range(int depth, long digits) {
  static final Range ALL = new Range(0, 0);
  static final int PARTS = 16;
  static final int MAX_DEPTH = 8;
  

  /** Returns the keys that share a {@link Row#prefixOf prefix}: nearly always one at most. */
  static Range ofPrefix(int prefix) {
    return new Range(MAX_DEPTH, Integer.toUnsignedLong(prefix));
  }

  static Range read(ByteBuffer in) {
    Range range = new Range(Wire.getVarint(in, MAX_DEPTH), Wire.getVarlong(in));
    Wire.require(range.digits >>> (4 * range.depth) == 0, "range has too many digits");
    return range;
  }

  FrameWriter write(FrameWriter out) {
return out.int8(depth).varint(digits);
}

  long first() {
    return depth == 0 ? 0 : digits << (Long.SIZE - 4 * depth);
  }

  long last() {
    return first() | (-1L >>> (4 * depth));
  }

  boolean contains(long key) {
    return (key | (-1L >>> (4 * depth))) == last();
  }

  Range part(int index) {
    return new Range(depth + 1, digits * PARTS + index);
  }

  /** Returns the index of the part that holds a key of this range. */
  int partOf(long key) {
    return (int) (key >>> (Long.SIZE - 4 * (depth + 1))) & (PARTS - 1);
  }
}
