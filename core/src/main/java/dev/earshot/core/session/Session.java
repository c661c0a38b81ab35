package dev.earshot.core.session;

import dev.earshot.core.crypto.AesGcm;
import dev.earshot.core.crypto.NoiseIx;
import dev.earshot.spi.Limits;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The keys from one handshake: one for the initiator's messages and requests, and one for the
 * answers. An answer is bound to the header of its request.
 *
 * <pre>
 * answer = count varint, the nonce | sealed: 0 and the answer, or 1 and why the handler failed
 * </pre>
 */
final class Session {
  /** What a message or request holds. */
  @SuppressWarnings("ArrayRecordComponent") // These are never compared.
  record Content(String topic, byte[] payload) {}

  /** A handler's answer or, if it failed, the cause in UTF-8. */
  @SuppressWarnings("ArrayRecordComponent")
  record Answer(boolean failed, byte[] bytes) {}

  final int id;
  final long openedAt;

  private final AesGcm ofInitiator;
  private final AesGcm ofResponder;
  private long answers;

  Session(NoiseIx.Result handshake, long now) {
    id = ByteBuffer.wrap(handshake.hash()).getInt();
    openedAt = now;
    ofInitiator = handshake.ofInitiator();
    ofResponder = handshake.ofResponder();
  }

  /** Sealing the same content under the same header again gives the same bytes, and is safe. */
  byte[] seal(Header header, Content content) {
    ByteBuffer plain = ByteBuffer.allocate(Wire.textSize(content.topic) + content.payload.length);
    Wire.putText(plain, content.topic);
    byte[] open = header.toBytes();
    return ofInitiator.encryptAfter(
        open, header.serial(), open, plain.put(content.payload).array());
  }

  /** Opens the bytes from that offset on. Returns null if they are not authentic. */
  @Nullable Content open(Header header, byte[] sealed, int offset) {
    byte[] plain = ofInitiator.decrypt(header.serial(), header.toBytes(), sealed, offset);
    if (plain == null) {
      return null;
    }
    ByteBuffer in = ByteBuffer.wrap(plain);
    String topic = Wire.getText(in, Limits.KEY_BYTES);
    Wire.require(in.remaining() <= Limits.PAYLOAD_BYTES, "payload past the limit");
    return new Content(topic, Wire.getRest(in));
  }

  byte[] seal(Header request, Answer answer) {
    long count = answers++;
    return ofResponder.encryptAfter(
        new FrameWriter().varint(count).toArray(),
        count,
        request.toBytes(),
        new FrameWriter(answer.failed ? 1 : 0).bytes(answer.bytes).toArray());
  }

  /** Returns null unless the bytes are the responder's answer to that very request. */
  @Nullable Answer openAnswer(Header request, byte[] sealed) {
    try {
      ByteBuffer in = ByteBuffer.wrap(sealed);
      long count = Wire.getVarlong(in);
      byte[] plain = ofResponder.decrypt(count, request.toBytes(), sealed, in.position());
      if (plain == null || plain.length > 1 + Limits.PAYLOAD_BYTES) {
        return null;
      }
      ByteBuffer content = ByteBuffer.wrap(plain);
      return new Answer(Wire.getVarint(content, 1) == 1, Wire.getRest(content));
    } catch (MalformedFrameException | BufferUnderflowException e) {
      return null;
    }
  }
}
