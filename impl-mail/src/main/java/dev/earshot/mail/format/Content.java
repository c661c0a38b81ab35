package dev.earshot.mail.format;

import dev.earshot.spi.Limits;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * What only the reader of sealed mail sees.
 *
 * <pre>
 * secret 16 | posting id 8 | topic text | payload
 * </pre>
 */
@SuppressWarnings("ArrayRecordComponent") // Contents are never compared.
public record Content(Bits128 secret, long postingId, String topic, byte[] payload) {
  static final int MAX_BYTES = 32 + Limits.KEY_BYTES + Limits.PAYLOAD_BYTES;

  public static Content read(ByteBuffer in) {
    Bits128 secret = Bits128.read(in);
    long postingId = in.getLong();
    String topic = Wire.getText(in, Limits.KEY_BYTES);
    Wire.require(in.remaining() <= Limits.PAYLOAD_BYTES, "payload past the limit");
    return new Content(secret, postingId, topic, Wire.getRest(in));
  }

  public byte[] toBytes() {
    FrameWriter out = new FrameWriter().bytes(secret.toBytes()).int64(postingId);
    return out.text(topic).toArrayWith(payload);
  }
}
