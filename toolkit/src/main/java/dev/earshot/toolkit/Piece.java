package dev.earshot.toolkit;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * One part of a body that may be too large for a frame. {@link Assembly} joins the parts, and names
 * those that need repair.
 *
 * <pre>
 * count, a varint | index, a varint, unless the count is 1 | bytes, to the end of the frame
 * </pre>
 */
public final class Piece {
  /** The most that a piece adds to its bytes. */
  public static final int MAX_HEADER = 4;

  /** The most pieces that a body may have. */
  public static final int MAX_COUNT = 4096;

  private final int index;
  private final int count;
  private final byte[] array;
  private final int offset;
  private final int length;

  private Piece(int index, int count, byte[] array, int offset, int length) {
    this.index = index;
    this.count = count;
    this.array = array;
    this.offset = offset;
    this.length = length;
  }

  /** Cuts a body into one or more pieces that each fit the room. They share the array. */
  public static List<Piece> split(byte[] body, int room) {
    int step = room - MAX_HEADER;
    if (step < 1 || body.length > (long) step * MAX_COUNT) {
      throw new IllegalArgumentException(
          body.length + " bytes do not fit " + MAX_COUNT + " pieces of " + room);
    }
    int count = Math.max(1, (body.length + step - 1) / step);
    List<Piece> pieces = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      pieces.add(new Piece(i, count, body, i * step, Math.min(step, body.length - i * step)));
    }
    return pieces;
  }

  /** Reads the rest of the frame into a piece, which has its own copy of the bytes. */
  public static Piece read(ByteBuffer in) {
    int count = Wire.getVarint(in, MAX_COUNT);
    Wire.require(count > 0, "no pieces");
    int index = count == 1 ? 0 : Wire.getVarint(in, count - 1);
    byte[] bytes = new byte[in.remaining()];
    in.get(bytes);
    return new Piece(index, count, bytes, 0, bytes.length);
  }

  /** Writes the piece, which must be the last field of its frame. */
  public void write(ByteBuffer out) {
    Wire.putVarint(out, count);
    if (count > 1) {
      Wire.putVarint(out, index);
    }
    writeBytes(out);
  }

  void writeBytes(ByteBuffer out) {
    out.put(array, offset, length);
  }

  public int index() {
    return index;
  }

  /** Returns the number of pieces in the whole body. */
  public int count() {
    return count;
  }

  /** Returns how many of the body's bytes it holds. */
  public int length() {
    return length;
  }
}
