package dev.earshot.toolkit.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.spi.Origin;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Writes the fields that {@link Wire} reads into a buffer that grows, so that no caller adds up
 * sizes. Use {@link FrameWriter}, or extend this class to add a protocol's own field types.
 *
 * @param <W> the subclass, so that calls chain
 */
public abstract class FieldWriter<W extends FieldWriter<W>> {
  private ByteBuffer out = ByteBuffer.allocate(64);

  public W int8(int value) {
    room(1).put((byte) value);
    return self();
  }

  public W int16(int value) {
    room(Short.BYTES).putShort((short) value);
    return self();
  }

  public W int32(int value) {
    room(Integer.BYTES).putInt(value);
    return self();
  }

  public W int64(long value) {
    room(Long.BYTES).putLong(value);
    return self();
  }

  /** Writes a value that is not negative, seven bits a byte, lowest first. */
  public W varint(long value) {
    Wire.putVarint(room(Wire.varintSize(value)), value);
    return self();
  }

  /** Writes the length of the text's UTF-8 as a varint, then the UTF-8. */
  public W text(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    return varint(bytes.length).bytes(bytes);
  }

  /** Writes the id as text, then the run. */
  public W origin(Origin origin) {
    return text(origin.id().value()).int64(origin.run());
  }

  public W bytes(byte[] bytes) {
    return bytes(ByteBuffer.wrap(bytes));
  }

  /** Writes the buffer's remaining bytes, and leaves its position alone. */
  public W bytes(ByteBuffer bytes) {
    room(bytes.remaining()).put(bytes.duplicate());
    return self();
  }

  /** Returns the number of bytes written so far. */
  public int size() {
    return out.position();
  }

  /** Returns a view of what is written so far. */
  public ByteBuffer toBuffer() {
    return out.slice(0, size());
  }

  public byte[] toArray() {
    return Arrays.copyOf(out.array(), size());
  }

  /** Returns what is written so far and then the rest, which is so copied only once. */
  public byte[] toArrayWith(byte[] rest) {
    byte[] all = new byte[size() + rest.length];
    out.get(0, all, 0, size());
    System.arraycopy(rest, 0, all, size(), rest.length);
    return all;
  }

  /** Takes back all that was written after the writer had that size. */
  protected final void truncate(int size) {
    out.position(size);
  }

  @SuppressWarnings("unchecked") // W is the class of this object.
  private W self() {
    return (W) this;
  }

  private ByteBuffer room(int bytes) {
    if (out.remaining() < bytes) {
      out = ByteBuffer.allocate(2 * size() + bytes).put(out.flip());
    }
    return out;
  }
}
