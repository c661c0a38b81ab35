package dev.earshot.core.security;

import dev.earshot.spi.Limits;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.spi.Signatures;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * An app's payload as the providers carry it, so that none of them needs to know of signatures.
 *
 * <pre>
 * flags 1 (1: with an id, 2: signed) | run 8, serial varint, if with an id | signature 64, if signed | payload
 * </pre>
 */
@SuppressWarnings("ArrayRecordComponent") // These are never compared.
public record SignedPayload(@Nullable MessageId id, byte[] signature, byte[] payload) {
  /** Tells one message of a sender from all its others of that kind. */
  public record MessageId(long run, long serial) {
    public FrameWriter write(FrameWriter out) {
      return out.int64(run).varint(serial);
    }
  }

  private static final int HAS_ID = 1;
  private static final int SIGNED = 2;
  private static final long MAX_SERIAL = 1L << 62;

  public byte[] encode() {
    FrameWriter out =
        new FrameWriter((id == null ? 0 : HAS_ID) | (signature.length == 0 ? 0 : SIGNED));
    if (id != null) {
      id.write(out);
    }
    return out.bytes(signature).toArrayWith(payload);
  }

  /** Returns null if the bytes are no signed payload. */
  public static @Nullable SignedPayload decode(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    try {
      int flags = Wire.getVarint(in, HAS_ID | SIGNED);
      MessageId id =
          (flags & HAS_ID) == 0 ? null : new MessageId(in.getLong(), Wire.getVarlong(in));
      Wire.require(id == null || id.serial() < MAX_SERIAL, "serial out of range");
      byte[] signature = Wire.getBytes(in, (flags & SIGNED) == 0 ? 0 : Signatures.BYTES);
      Wire.require(in.remaining() <= Limits.PAYLOAD_BYTES, "payload past the limit");
      return new SignedPayload(id, signature, Wire.getRest(in));
    } catch (MalformedFrameException | BufferUnderflowException e) {
      return null;
    }
  }
}
