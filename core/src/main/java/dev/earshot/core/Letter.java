package dev.earshot.core;

import dev.earshot.toolkit.wire.FrameWriter;

import dev.earshot.spi.Limits;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.spi.Signatures;
import dev.earshot.toolkit.wire.Wire;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * An app's payload as the providers carry it, so that none of them needs to know of signatures.
 *
 * <pre>
 * flags 1 (1: stamped, 2: signed) | run 8, serial varint, if stamped | signature 64, if signed | payload
 * </pre>
 */
@SuppressWarnings("ArrayRecordComponent") // Letters are never compared.
record Letter(@Nullable Stamp stamp, byte[] signature, byte[] payload) {
  /** Tells one letter of a sender from all its others of that kind. */
  record Stamp(long run, long serial) {
    FrameWriter write(FrameWriter out) {
return out.int64(run).varint(serial);
}
}

  private static final int STAMPED = 1;
  private static final int SIGNED = 2;
  private static final long MAX_SERIAL = 1L << 62;

  byte[] encode() {
    FrameWriter out = new FrameWriter((stamp == null ? 0 : STAMPED) | (signature.length == 0 ? 0 : SIGNED));
    if (stamp != null) {
      stamp.write(out);
    }
    return out.bytes(signature).bytes(payload).toArray();
  }

  /** Returns null if the bytes are no letter. */
  static @Nullable Letter decode(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    try {
      int flags = Wire.getVarint(in, STAMPED | SIGNED);
      Stamp stamp = (flags & STAMPED) == 0 ? null : new Stamp(in.getLong(), Wire.getVarlong(in));
      Wire.require(stamp == null || stamp.serial() < MAX_SERIAL, "serial out of range");
      byte[] signature = Wire.getBytes(in, (flags & SIGNED) == 0 ? 0 : Signatures.BYTES);
      Wire.require(in.remaining() <= Limits.PAYLOAD_BYTES, "payload past the limit");
      return new Letter(stamp, signature, Wire.getRest(in));
    } catch (MalformedFrameException | BufferUnderflowException e) {
      return null;
    }
  }
}
