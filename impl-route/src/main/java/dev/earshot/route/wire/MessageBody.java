package dev.earshot.route.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.earshot.NodeId;
import dev.earshot.spi.Limits;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * A whole message. The fields that its kind does not have are empty.
 *
 * <pre>
 * 0 message  sender's id, as text | topic, as text | payload
 * 1 request  sender's id, as text | topic, as text | call 8 | timeout in ms, a varint | payload
 * 2 answer   sender's id, as text | call 8 | payload
 * 3 failure  sender's id, as text | call 8 | the cause, in UTF-8
 * </pre>
 */
@SuppressWarnings("ArrayRecordComponent") // Bodies are never compared.
public record MessageBody(
    int kind, NodeId sender, String topic, long call, long timeoutNanos, byte[] payload) {
  public static final int MESSAGE = 0;
  public static final int REQUEST = 1;
  public static final int ANSWER = 2;
  public static final int FAILURE = 3;

  /** A sealed payload holds its topic, and the alias that stands in for it is short. */
  public static final int MAX_BYTES =
      32 + Limits.ID_BYTES + Limits.KEY_BYTES + Limits.CARRIED_BYTES;

  private static final String PING_TOPIC = "ping";

  /**
   * Returns an answer that fits no request, which a node of any revision acknowledges and drops.
   * The topic is not sent, and only gives pings a stream of their own.
   */
  public static MessageBody ping(NodeId sender) {
    return new MessageBody(ANSWER, sender, PING_TOPIC, 0, 0, new byte[0]);
  }

  public static MessageBody read(ByteBuffer in) {
    int kind = Wire.getVarint(in, FAILURE);
    NodeId sender = Wire.getId(in);
    String topic = kind <= REQUEST ? Wire.getText(in, Limits.KEY_BYTES) : "";
    long call = kind == MESSAGE ? 0 : in.getLong();
    long timeoutNanos = kind == REQUEST ? MILLISECONDS.toNanos(Wire.getVarlong(in)) : 0;
    Wire.require(in.remaining() <= Limits.SEALED_BYTES, "payload past the limit");

    return new MessageBody(kind, sender, topic, call, timeoutNanos, Wire.getRest(in));
  }

  public byte[] toBytes() {
    FrameWriter out = new FrameWriter(kind).text(sender.value());
    if (kind <= REQUEST) {
      out.text(topic);
    }
    if (kind != MESSAGE) {
      out.int64(call);
    }
    if (kind == REQUEST) {
      out.varint(NANOSECONDS.toMillis(timeoutNanos) + 1);
    }
    return out.toArrayWith(payload);
  }

  public boolean isReply() {
    return kind >= ANSWER;
  }

  public boolean isPing() {
    return kind == ANSWER && call == 0 && topic.equals(PING_TOPIC);
  }

  public String cause() {
    return new String(payload, UTF_8);
  }
}
