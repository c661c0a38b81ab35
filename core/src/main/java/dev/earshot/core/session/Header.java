package dev.earshot.core.session;

import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * The open beginning of a payload that belongs to a session. Its kind stands where an unsealed
 * payload has its flags, and is above any of those, so a node of the first release refuses it.
 *
 * <pre>
 * 4 handshake        Noise's first message
 * 5 message          session 4 | serial varint | sealed: topic as text, payload
 * 6 request          the same
 * 7 unknown session  session 4 | serial varint, of the message or request that did not open
 * 8                  is not a session's, but mail's
 * </pre>
 *
 * @param serial counts all that the sender seals, and is the nonce
 */
record Header(int kind, int session, long serial) {
  static final int HANDSHAKE = 4;
  static final int MESSAGE = 5;
  static final int REQUEST = 6;
  static final int UNKNOWN_SESSION = 7;

  /** The topic of the kinds that no app sees. No app can use it. */
  static final String NO_TOPIC = "";

  private static final long MAX_SERIAL = 1L << 62;

  static Header read(ByteBuffer in) {
    Header header = new Header(Wire.getByte(in), in.getInt(), Wire.getVarlong(in));
    Wire.require(header.serial < MAX_SERIAL, "serial out of range");
    return header;
  }

  byte[] toBytes() {
    return new FrameWriter(kind).int32(session).varint(serial).toArray();
  }
}
