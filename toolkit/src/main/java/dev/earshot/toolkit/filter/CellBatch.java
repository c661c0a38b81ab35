package dev.earshot.toolkit.filter;

import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * Cells in rising order, each with a value from 0 to 255, and their compressed form. A batch that
 * is too long for a frame is split by cell range, so each frame is of use alone.
 *
 * <pre>
 * count, a varint | then bits, highest first:
 *   gap order 5 | value order 3 | first cell 28, value | (gap, value)*
 * </pre>
 *
 * Gaps (cells skipped) and values are Exp-Golomb codes of the stated order. The value order 7 means
 * that all values are 0 and left out.
 */
public final class CellBatch {
  public static final CellBatch EMPTY = new CellBatch(new int[0], new byte[0]);

  private static final int NO_VALUES = 7;
  private static final int HEAD_BITS = 5 + 3 + FilterShape.CELL_BITS;
  private static final int COUNT_BYTES = 2;

  private final int[] cells;
  private final byte[] values;

  /** Takes over the arrays, which have equal lengths. */
  public CellBatch(int[] cells, byte[] values) {
    this.cells = cells;
    this.values = values;
  }

  public int size() {
    return cells.length;
  }

  public int cell(int index) {
    return cells[index];
  }

  public int value(int index) {
    return values[index] & 0xff;
  }

  /** Returns a buffer size that suffices for the rest of the batch, but at most the limit. */
  public int roomFor(int from, int headerBytes, int limit) {
    return Math.min(limit, headerBytes + COUNT_BYTES + 10 * (size() - from));
  }

  /** Writes as many cells from that index on as fit, and returns the index of the next. */
  public int write(int from, ByteBuffer out) {
    if (from == size()) {
      out.put((byte) 0);
      return from;
    }
    int gapOrder = orderFor((cells[size() - 1] - cells[from]) / Math.max(1, size() - from - 1));
    int valueOrder = valueOrder(from);
    int end = from;
    for (int room = Byte.SIZE * (out.remaining() - COUNT_BYTES); end < size(); end++) {
      room -= end == from ? HEAD_BITS : BitWriter.codeLength(gap(end), gapOrder);
      room -= valueOrder == NO_VALUES ? 0 : BitWriter.codeLength(value(end), valueOrder);
      if (room < 0) {
        break;
      }
    }
    Wire.putVarint(out, end - from);
    BitWriter bits = new BitWriter(out);
    for (int i = from; i < end; i++) {
      if (i == from) {
        bits.put(gapOrder << 3 | valueOrder, 8);
        bits.put(cells[i], FilterShape.CELL_BITS);
      } else {
        bits.putCode(gap(i), gapOrder);
      }
      if (valueOrder != NO_VALUES) {
        bits.putCode(value(i), valueOrder);
      }
    }
    bits.finish();
    return end;
  }

  /** Reads the rest of a frame, and refuses a cell outside the shape or a value above the most. */
  public static CellBatch read(ByteBuffer in, FilterShape shape, int maxValue) {
    int count = Wire.getVarint(in, Byte.SIZE * in.remaining());
    if (count == 0) {
      return EMPTY;
    }
    int[] cells = new int[count];
    byte[] values = new byte[count];
    BitReader bits = new BitReader(in);
    int gapOrder = bits.get(5);
    int valueOrder = bits.get(3);
    long cell = bits.get(FilterShape.CELL_BITS);
    for (int i = 0; i < count; i++) {
      cell += i == 0 ? 0 : bits.getCode(gapOrder) + 1L;
      int value = valueOrder == NO_VALUES ? 0 : bits.getCode(valueOrder);
      Wire.require(cell < shape.cells() && value <= maxValue, "cell or value out of range");
      cells[i] = (int) cell;
      values[i] = (byte) value;
    }
    return new CellBatch(cells, values);
  }

  private int gap(int index) {
    return cells[index] - cells[index - 1] - 1;
  }

  private int valueOrder(int from) {
    long sum = 0;
    for (int i = from; i < size(); i++) {
      sum += value(i);
    }
    return sum == 0 ? NO_VALUES : orderFor((int) (2 * sum / (size() - from)));
  }

  /** Returns the order that codes numbers with that mean in about the fewest bits. */
  private static int orderFor(int mean) {
    int order = Math.max(0, 30 - Integer.numberOfLeadingZeros(mean));
    return mean < 512 ? Math.min(order, NO_VALUES - 1) : order;
  }
}
