package dev.earshot.fuzz;

import dev.earshot.spi.Hashes;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.function.BiConsumer;
import java.util.zip.CRC32C;

/** The envelope's tag, which a fuzzer could not guess. */
final class Packets {
  static final String NETWORK = "fuzz";
  static final int HEADER = 18;

  private Packets() {}

  static ByteBuffer tagged(ByteBuffer datagram) {
    if (datagram.limit() < HEADER) {
      return datagram;
    }
    CRC32C crc = new CRC32C();
    crc.update(datagram.get(1));
    crc.update(datagram.slice(6, datagram.limit() - 6));
    return datagram.putInt(2, (int) (Hashes.of(NETWORK) ^ crc.getValue()));
  }

  /** Hands over the type and the body of each frame of an unsealed datagram. */
  static void forEachFrame(ByteBuffer datagram, BiConsumer<Integer, byte[]> action) {
    ByteBuffer in = datagram.duplicate().position(HEADER + 4 * (datagram.get(1) & 1));
    while (in.hasRemaining()) {
      action.accept(Wire.getByte(in), Wire.getBytes(in, Wire.getVarint(in, in.remaining())));
    }
  }

  static byte[] bytesOf(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.remaining()];
    buffer.get(buffer.position(), bytes);
    return bytes;
  }
}
