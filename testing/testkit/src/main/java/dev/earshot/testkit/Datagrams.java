package dev.earshot.testkit;

import dev.earshot.spi.Hashes;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** Makes datagrams as anyone can who knows the network's name. */
public final class Datagrams {
  private Datagrams() {}

  /** Gives the datagram the tag that the wire format prescribes. */
  public static ByteBuffer tagged(String network, ByteBuffer datagram) {
    CRC32C crc = new CRC32C();
    crc.update(datagram.get(1));
    crc.update(datagram.slice(6, datagram.limit() - 6));
    return datagram.putInt(2, (int) (Hashes.of(network) ^ crc.getValue()));
  }

  public static ByteBuffer changed(ByteBuffer datagram, int index, int xor) {
    ByteBuffer copy = ByteBuffer.allocate(datagram.remaining()).put(datagram.duplicate()).flip();
    return copy.put(index, (byte) (copy.get(index) ^ xor));
  }

  /** Returns a sound multicast of that run with these bytes for frames. */
  public static ByteBuffer multicast(String network, long run, int counter, byte[] frames) {
    ByteBuffer out = ByteBuffer.allocate(18 + frames.length).putShort((short) 0xea10).putInt(0);
    return tagged(network, out.putLong(run).putInt(counter).put(frames).flip());
  }
}
