package dev.earshot.streams;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One direct message of a stream.
 *
 * <pre>
 * type 1 | stream 8 | position 8 | body
 * </pre>
 *
 * @param stream the id at the receiver. The two ends' ids differ in the lowest bit, so that a node
 *     can open a stream to itself
 * @param position a count of the stream's bytes, whose meaning depends on the type
 */
@SuppressWarnings("ArrayRecordComponent") // A frame is neither compared nor shared.
record Frame(int type, long stream, long position, byte[] body) {
  /** The body is the name. */
  static final int OPEN = 0;

  static final int ACCEPT = 1;

  /** The position is that of the body's first byte. */
  static final int DATA = 2;

  /** The position is the number of all bytes. */
  static final int END = 3;

  /** The receiver may send up to the position. */
  static final int WINDOW = 4;

  /** The sender takes no more bytes, and has got those before the position. */
  static final int STOP = 5;

  /** The body is the reason. */
  static final int RESET = 6;

  /** Asks for nothing but a receipt, or a reset if the stream is unknown. */
  static final int PROBE = 7;

  private static final int HEADER_BYTES = 17;
  private static final byte[] EMPTY = {};

  static Frame of(int type, long stream, long position) {
    return new Frame(type, stream, position, EMPTY);
  }

  static Frame of(int type, long stream, String text) {
    return new Frame(type, stream, 0, text.getBytes(UTF_8));
  }

  /** Returns null for what is too short to be a frame. */
  static @Nullable Frame decode(byte[] bytes) {
    if (bytes.length < HEADER_BYTES) {
      return null;
    }
    ByteBuffer in = ByteBuffer.wrap(bytes);
    return new Frame(
        in.get() & 0xff,
        in.getLong(),
        in.getLong(),
        Arrays.copyOfRange(bytes, HEADER_BYTES, bytes.length));
  }

  static long otherEnd(long stream) {
    return stream ^ 1;
  }

  byte[] encode() {
    return ByteBuffer.allocate(HEADER_BYTES + body.length)
        .put((byte) type)
        .putLong(stream)
        .putLong(position)
        .put(body)
        .array();
  }

  /** Returns the body as text, of that many bytes at most. */
  String text(int maxBytes) {
    return new String(body, 0, Math.min(maxBytes, body.length), UTF_8);
  }

  /** Tells whether its sender would wait for ever if the stream were unknown and none said so. */
  boolean expectsStream() {
    return type == ACCEPT || type == DATA || type == END || type == PROBE;
  }
}
