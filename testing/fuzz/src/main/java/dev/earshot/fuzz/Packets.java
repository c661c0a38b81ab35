package dev.earshot.fuzz;

import dev.earshot.spi.Hashes;
import java.nio.ByteBuffer;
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

  static byte[] bytesOf(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.remaining()];
    buffer.get(buffer.position(), bytes);
    return bytes;
  }
}
