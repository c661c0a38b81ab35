package dev.earshot.core.io;

import dev.earshot.core.metrics.Drops.Reason;
import dev.earshot.core.security.KeyRing;
import dev.earshot.spi.Hashes;
import dev.earshot.toolkit.wire.ShortRun;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.random.RandomGenerator;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The layout of a datagram, big-endian.
 *
 * <pre>
 * magic 1 | version and flags 1 | tag 4 | run 8 | counter 4 | addressee 4, in a unicast | frames
 * frame:  type 1 | length, a varint of 1 or 2 | body
 * </pre>
 *
 * The tag is the hash of the network's name, XOR the CRC-32C of the version byte and all that
 * follows the tag. One test so refuses both other networks and damage. Every version keeps these
 * first six bytes, so that a node can tell its own network in another version from junk. With a
 * network key, a {@link DatagramCipher} takes the place of the frames.
 */
public final class Envelope {
  static final int VERSION = 1;

  /** Rises when frames are added that a neighbour must be known to understand. */
  public static final int REVISION = 1;

  static final int HEADER_BYTES = 18;
  static final int UNICAST_HEADER_BYTES = HEADER_BYTES + 4;
  static final int FRAME_HEADER_BYTES = 3;

  // The node's own frames. A provider's frames have its wire id, and its part of a beacon has the
  // same id with the top bit set.
  public static final int BEACON = 0x01;
  public static final int INTRODUCTION = 0x02;
  public static final int CHALLENGE = 0x03;
  public static final int PROBE = 0x04;
  public static final int ECHO = 0x05;
  public static final int REVOKE = 0x06;
  public static final int GOODBYE = 0x07;
  public static final int PAIR = 0x08;
  public static final int PAIR_REPORT = 0x09;
  public static final int RESERVATION = 0x0a;
  public static final int RECEIPT = 0x0b;
  public static final int ADDRESSED = 0x0c;
  public static final int ADDRESSED_ACKS = 0x0d;
  public static final int LEAF = 0x0e;
  public static final int SLEEP = 0x0f;
  public static final int FIRST_PROVIDER = 0x10;
  public static final int BEACON_PART = 0x80;

  private static final byte MAGIC = (byte) 0xea;
  private static final int UNICAST = 0x01;
  private static final int SEALED = 0x02;
  private static final int TAG_AT = 2;
  private static final int RUN_AT = 6;
  private static final int COUNTER_AT = 14;

  private final int networkHash;
  private final @Nullable DatagramCipher cipher;

  public Envelope(String network, KeyRing keys) {
    networkHash = (int) Hashes.of(network);
    cipher = keys.keys().isEmpty() ? null : new DatagramCipher(keys);
  }

  public static int frameSize(int bodyLength) {
    return 1 + Wire.varintSize(bodyLength) + bodyLength;
  }

  boolean hasKey() {
    return cipher != null;
  }

  /** Returns the bytes that {@link #finish} adds. */
  public int overhead() {
    return cipher == null ? 0 : DatagramCipher.OVERHEAD_BYTES;
  }

  void beginRun(RandomGenerator random) {
    if (cipher != null) {
      cipher.beginRun(random);
    }
  }

  void putHeader(ByteBuffer out, long run, int counter, @Nullable Addressee addressee) {
    int flags = (addressee == null ? 0 : UNICAST) | (cipher == null ? 0 : SEALED);
    out.put(MAGIC).put((byte) (VERSION << 4 | flags));
    out.putInt(0).putLong(run).putInt(counter);
    if (addressee != null) {
      out.putInt(ShortRun.of(addressee.run()));
    }
  }

  public static void putFrame(ByteBuffer out, int type, ByteBuffer body) {
    out.put((byte) type);
    Wire.putVarint(out, body.remaining());
    out.put(body.duplicate());
  }

  /** Returns a header and its frames, which start at index 0, as they go on the air. */
  ByteBuffer finish(ByteBuffer plain) {
    ByteBuffer datagram = cipher == null ? plain : cipher.seal(plain);
    return datagram.putInt(TAG_AT, tagOf(datagram));
  }

  /**
   * Returns why the datagram, which starts at index 0, must be dropped, or null if it may be
   * opened. Safe from any thread.
   */
  @Nullable Reason check(ByteBuffer datagram) {
    int length = datagram.limit();
    if (length == 0) {
      return Reason.EMPTY;
    }
    if (datagram.get(0) != MAGIC) {
      return Reason.FOREIGN;
    }
    if (length < HEADER_BYTES) {
      return Reason.TRUNCATED;
    }
    boolean ours = datagram.getInt(TAG_AT) == tagOf(datagram);
    if (!isOfThisVersion(datagram)) {
      return ours ? Reason.VERSION : Reason.FOREIGN;
    }
    int header = headerSize(datagram);
    if (isSealed(datagram)
        ? length < header + DatagramCipher.OVERHEAD_BYTES
        : !framesFit(datagram, header)) {
      return Reason.TRUNCATED;
    }
    if (!ours) {
      return Reason.FOREIGN;
    }
    return isSealed(datagram) == hasKey() ? null : Reason.KEY;
  }

  /** Returns the frames of a checked datagram, or null if no key of this node opens it. */
  @Nullable ByteBuffer open(ByteBuffer datagram) {
    return cipher == null
        ? datagram.duplicate().position(headerSize(datagram))
        : cipher.open(datagram);
  }

  static boolean isOfThisVersion(ByteBuffer datagram) {
    return datagram.get(0) == MAGIC
        && (datagram.get(1) & 0xff & ~(UNICAST | SEALED)) == VERSION << 4;
  }

  public static boolean isSealed(ByteBuffer datagram) {
    return (datagram.get(1) & SEALED) != 0;
  }

  /** Leaves the tag out of a header, since it depends on what follows. */
  static void clearTag(byte[] header) {
    Arrays.fill(header, TAG_AT, RUN_AT, (byte) 0);
  }

  public static boolean isUnicast(ByteBuffer datagram) {
    return (datagram.get(1) & UNICAST) != 0;
  }

  public static int tag(ByteBuffer datagram) {
    return datagram.getInt(TAG_AT);
  }

  public static long run(ByteBuffer datagram) {
    return datagram.getLong(RUN_AT);
  }

  public static int counter(ByteBuffer datagram) {
    return datagram.getInt(COUNTER_AT);
  }

  public static int addressee(ByteBuffer datagram) {
    return datagram.getInt(HEADER_BYTES);
  }

  static int headerSize(ByteBuffer datagram) {
    return isUnicast(datagram) ? UNICAST_HEADER_BYTES : HEADER_BYTES;
  }

  private static boolean framesFit(ByteBuffer datagram, int start) {
    int end = datagram.limit();
    int at = start;
    while (at + 2 <= end) {
      int length = datagram.get(at + 1);
      at += 2;
      if (length < 0) {
        if (at == end) {
          return false;
        }
        length = (length & 0x7f) | (datagram.get(at++) & 0xff) << 7;
      }
      at += length;
    }
    return at == end;
  }

  private int tagOf(ByteBuffer datagram) {
    CRC32C crc = new CRC32C();
    crc.update(datagram.get(1));
    crc.update(datagram.slice(RUN_AT, datagram.limit() - RUN_AT));
    return networkHash ^ (int) crc.getValue();
  }
}
