package dev.earshot.speed.table;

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
public record KeyRange(int depth, long digits) {
  public static final KeyRange ALL = new KeyRange(0, 0);
  public static final int PARTS = 16;
  public static final int MAX_DEPTH = 8;

  /** Returns the keys that share a {@link Row#prefixOf prefix}: nearly always one at most. */
  public static KeyRange ofPrefix(int prefix) {
    return new KeyRange(MAX_DEPTH, Integer.toUnsignedLong(prefix));
  }

  public static KeyRange read(ByteBuffer in) {
    KeyRange range = new KeyRange(Wire.getVarint(in, MAX_DEPTH), Wire.getVarlong(in));
    Wire.require(range.digits >>> (4 * range.depth) == 0, "range has too many digits");
    return range;
  }

  public FrameWriter write(FrameWriter out) {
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

  public KeyRange part(int index) {
    return new KeyRange(depth + 1, digits * PARTS + index);
  }

  /** Returns the index of the part that holds a key of this range. */
  public int partOf(long key) {
    return (int) (key >>> (Long.SIZE - 4 * (depth + 1))) & (PARTS - 1);
  }
}
