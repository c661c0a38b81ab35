package dev.earshot.toolkit.wire;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * One part of a body that may be too large for a frame. {@link Reassembly} joins the parts, and
 * names those that need repair.
 *
 * <pre>
 * count, a varint | index, a varint, unless the count is 1 | bytes, to the end of the frame
 * </pre>
 */
public final class Fragment {
  /** The most that a fragment adds to its bytes. */
  public static final int MAX_HEADER = 4;

  /** The most fragments that a body may have. */
  public static final int MAX_COUNT = 4096;

  private final int index;
  private final int count;
  private final byte[] array;
  private final int offset;
  private final int length;

  private Fragment(int index, int count, byte[] array, int offset, int length) {
    this.index = index;
    this.count = count;
    this.array = array;
    this.offset = offset;
    this.length = length;
  }

  /** Cuts a body into one or more fragments that each fit the room. They share the array. */
  public static List<Fragment> split(byte[] body, int room) {
    int step = room - MAX_HEADER;
    if (step < 1 || body.length > (long) step * MAX_COUNT) {
      throw new IllegalArgumentException(
          body.length + " bytes do not fit " + MAX_COUNT + " fragments of " + room);
    }
    int count = Math.max(1, (body.length + step - 1) / step);
    List<Fragment> fragments = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      fragments.add(new Fragment(i, count, body, i * step, Math.min(step, body.length - i * step)));
    }
    return fragments;
  }

  /** Reads the rest of the frame into a fragment, which has its own copy of the bytes. */
  public static Fragment read(ByteBuffer in) {
    int count = Wire.getVarint(in, MAX_COUNT);
    Wire.require(count > 0, "no fragments");
    int index = count == 1 ? 0 : Wire.getVarint(in, count - 1);
    byte[] bytes = Wire.getRest(in);
    return new Fragment(index, count, bytes, 0, bytes.length);
  }

  /** Writes the fragment, which must be the last field of its frame. */
  public FrameWriter write(FrameWriter out) {
    out.varint(count);
    return (count > 1 ? out.varint(index) : out).bytes(bytes());
  }

  ByteBuffer bytes() {
    return ByteBuffer.wrap(array, offset, length);
  }

  /** Writes into a buffer that has room. */
  public void write(ByteBuffer out) {
    out.put(write(new FrameWriter()).toBuffer());
  }

  public int index() {
    return index;
  }

  /** Returns the number of fragments in the whole body. */
  public int count() {
    return count;
  }

  /** Returns how many of the body's bytes it holds. */
  public int length() {
    return length;
  }
}
