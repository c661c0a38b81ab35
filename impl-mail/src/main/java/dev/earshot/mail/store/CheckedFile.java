package dev.earshot.mail.store;

import dev.earshot.spi.Folder;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** What the folder's files have in common: a checksum at the end, and a way to be replaced. */
final class CheckedFile {
  static final int VERSION = 1;
  static final String TEMPORARY = "earshot.tmp";

  /** No time on disk is beyond 35,000 years, so sums of them cannot overflow. */
  private static final long MAX_MILLIS = 1L << 50;

  private CheckedFile() {}

  /** Returns what is written, with its CRC-32C behind it. */
  static byte[] withChecksum(FrameWriter out) {
    return out.int32(checksumOf(out.toBuffer())).toArray();
  }

  /** Returns all but the checksum. It refuses bad bytes as the readers of frames do. */
  static ByteBuffer checked(ByteBuffer in) {
    Wire.require(in.remaining() >= Integer.BYTES, "cut short");
    ByteBuffer body = Wire.slice(in, in.remaining() - Integer.BYTES);
    Wire.require(in.getInt() == checksumOf(body.duplicate()), "wrong checksum");
    return body;
  }

  private static int checksumOf(ByteBuffer bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes);
    return (int) crc.getValue();
  }

  /** Reads 8 bytes that hold a time or a count. */
  static long getBounded(ByteBuffer in) {
    long value = in.getLong();
    Wire.require(value >= 0 && value <= MAX_MILLIS, "number out of range");
    return value;
  }

  /** Leaves the old file or the new one, wherever the power is cut. */
  static void replace(Folder folder, String name, byte[] bytes) throws IOException {
    try {
      folder.write(TEMPORARY, 0, bytes);
      folder.rename(TEMPORARY, name);
    } catch (IOException e) {
      deleteAfter(e, folder, TEMPORARY);
      throw e;
    }
  }

  static void deleteAfter(IOException failure, Folder folder, String name) {
    try {
      folder.delete(name);
    } catch (IOException e) {
      failure.addSuppressed(e);
    }
  }
}
