package dev.earshot.mail.format;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** Sixteen bytes as a value: an id, a secret or a hash. */
public record Bits128(long high, long low) {
  public static final int BYTES = 16;

  public static Bits128 read(ByteBuffer in) {
    return new Bits128(in.getLong(), in.getLong());
  }

  /** Returns the first half of the SHA-256 of the parts, one after the other. */
  static Bits128 hashOf(byte[]... parts) {
    try {
      MessageDigest sha = MessageDigest.getInstance("SHA-256");
      for (byte[] part : parts) {
        sha.update(part);
      }
      return read(ByteBuffer.wrap(sha.digest()));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("This JVM lacks SHA-256", e);
    }
  }

  public byte[] toBytes() {
    return ByteBuffer.allocate(BYTES).putLong(high).putLong(low).array();
  }

  @Override
  public String toString() {
    return HexFormat.of().formatHex(toBytes());
  }
}
