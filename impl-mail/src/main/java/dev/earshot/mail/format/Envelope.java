package dev.earshot.mail.format;

import dev.earshot.NodeId;
import dev.earshot.spi.Limits;
import dev.earshot.spi.MailProtocol;
import dev.earshot.spi.Sealer;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * One piece of mail as it travels. Its id covers every byte, so a changed copy is other mail, and
 * cannot stand in for this. Carriers do not read the body, and so also carry forms of later times.
 *
 * <pre>
 * header = form 1 | author text | reader text | lifetime in ms | lock 16
 * body   = content if plain, signature 64 and content if signed, or the sealed content
 * </pre>
 */
public final class Envelope {
  public static final int PLAIN = 0;
  public static final int SIGNED = 1;
  public static final int SEALED = 2;

  public static final int MAX_BYTES =
      32 + 2 * Limits.ID_BYTES + Sealer.MAX_OVERHEAD + Content.MAX_BYTES;
  public static final long MAX_LIFETIME_MILLIS = MailProtocol.MAX_LIFETIME.toMillis();

  public final int form;
  public final NodeId author;
  public final NodeId reader;
  public final long lifetimeMillis;
  public final Bits128 id;

  private final byte[] bytes;
  private final int headerBytes;
  private final Bits128 lock;
  private final Bits128 digest;

  /** Reads the bytes, and keeps them. It refuses bad ones as the readers of frames do. */
  public Envelope(byte[] bytes) {
    Wire.require(bytes.length <= MAX_BYTES, "mail past the limit");
    this.bytes = bytes;
    ByteBuffer in = ByteBuffer.wrap(bytes);
    form = Wire.getByte(in);
    author = Wire.getId(in);
    reader = Wire.getId(in);
    lifetimeMillis = Wire.getVarlong(in);
    Wire.require(lifetimeMillis > 0 && lifetimeMillis <= MAX_LIFETIME_MILLIS, "bad lifetime");
    lock = Bits128.read(in);
    headerBytes = in.position();
    digest = Bits128.hashOf(bytes);
    id = idOf(lock, digest);
  }

  public static byte[] header(
      int form, NodeId author, NodeId reader, long lifetimeMillis, Bits128 secret) {
    FrameWriter out = new FrameWriter(form).text(author.value()).text(reader.value());
    return out.varint(lifetimeMillis).bytes(lockOf(secret).toBytes()).toArray();
  }

  public byte[] header() {
    return Arrays.copyOf(bytes, headerBytes);
  }

  static Bits128 lockOf(Bits128 secret) {
    return Bits128.hashOf(secret.toBytes());
  }

  static Bits128 idOf(Bits128 lock, Bits128 digest) {
    return Bits128.hashOf(lock.toBytes(), digest.toBytes());
  }

  public byte[] body() {
    return Arrays.copyOfRange(bytes, headerBytes, bytes.length);
  }

  public ByteBuffer bytes() {
    return ByteBuffer.wrap(bytes).asReadOnlyBuffer();
  }

  public int size() {
    return bytes.length;
  }

  /** Returns the first half of the id, by which frames and tables name the mail. */
  public long key() {
    return id.high();
  }

  public boolean isLockedWith(Bits128 secret) {
    return lockOf(secret).equals(lock);
  }

  public Receipt receipt(Bits128 secret) {
    return new Receipt(secret, digest);
  }
}
