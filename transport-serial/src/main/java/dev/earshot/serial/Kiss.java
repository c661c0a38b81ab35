package dev.earshot.serial;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/**
 * KISS framing, by Chepponis and Karn (1987). An end mark stands before and after each frame and
 * nowhere inside, so a reader finds its place again at the next one. KISS has no checksum: the
 * node's own tag on each datagram shows damage.
 *
 * <pre>
 * C0 | command 1: 0 is data for the modem's first radio | datagram, with C0 as DB DC and DB as DB DD | C0
 * </pre>
 */
final class Kiss {
  private static final byte END = (byte) 0xc0;
  private static final byte ESCAPE = (byte) 0xdb;
  private static final byte ESCAPED_END = (byte) 0xdc;
  private static final byte ESCAPED_ESCAPE = (byte) 0xdd;
  private static final byte DATA = 0;

  private Kiss() {}

  static byte[] frame(ByteBuffer datagram) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(END);
    out.write(DATA);
    for (int i = datagram.position(); i < datagram.limit(); i++) {
      byte next = datagram.get(i);
      if (next == END || next == ESCAPE) {
        out.write(ESCAPE);
        out.write(next == END ? ESCAPED_END : ESCAPED_ESCAPE);
      } else {
        out.write(next);
      }
    }
    out.write(END);
    return out.toByteArray();
  }

  /**
   * Finds the datagrams in a stream of bytes. A modem's other frames, such as reports, it skips.
   */
  static final class Reader {
    private final ByteBuffer frame;
    private final Consumer<ByteBuffer> onDatagram;
    private final Runnable onBroken;
    private boolean isEscaped;
    private boolean isBroken;

    /** Takes what is told of each datagram, and of each frame that is too long or badly escaped. */
    Reader(int maxDatagram, Consumer<ByteBuffer> onDatagram, Runnable onBroken) {
      frame = ByteBuffer.allocate(1 + maxDatagram);
      this.onDatagram = onDatagram;
      this.onBroken = onBroken;
    }

    void read(byte[] bytes, int count) {
      for (int i = 0; i < count; i++) {
        byte next = bytes[i];
        if (next == END) {
          endFrame();
        } else if (isEscaped) {
          isEscaped = false;
          isBroken |= next != ESCAPED_END && next != ESCAPED_ESCAPE;
          add(next == ESCAPED_END ? END : ESCAPE);
        } else if (next == ESCAPE) {
          isEscaped = true;
        } else {
          add(next);
        }
      }
    }

    private void add(byte next) {
      if (frame.hasRemaining()) {
        frame.put(next);
      } else {
        isBroken = true;
      }
    }

    private void endFrame() {
      frame.flip();
      if (isBroken || isEscaped) {
        onBroken.run();
      } else if (frame.remaining() > 1 && frame.get() == DATA) {
        onDatagram.accept(frame.slice());
      }
      frame.clear();
      isEscaped = false;
      isBroken = false;
    }
  }
}
