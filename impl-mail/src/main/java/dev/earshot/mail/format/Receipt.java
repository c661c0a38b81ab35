package dev.earshot.mail.format;

import dev.earshot.toolkit.wire.FrameWriter;
import java.nio.ByteBuffer;

/**
 * Proves that mail was opened, by revealing the secret inside it. The mail's id follows from the
 * receipt by hashing, so any node can check one without a key, and without having seen the mail.
 *
 * @param secret what the envelope's lock is the hash of
 * @param digest the hash of the envelope
 */
public record Receipt(Bits128 secret, Bits128 digest) {
  public static final int BYTES = 2 * Bits128.BYTES;

  public static Receipt read(ByteBuffer in) {
    return new Receipt(Bits128.read(in), Bits128.read(in));
  }

  public FrameWriter write(FrameWriter out) {
    return out.bytes(secret.toBytes()).bytes(digest.toBytes());
  }

  public Bits128 mailId() {
    return Envelope.idOf(Envelope.lockOf(secret), digest);
  }
}
