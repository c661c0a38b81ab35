package dev.earshot.route.wire;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * Says which message a fragment or a poll is about.
 *
 * <pre>
 * stream 8 | number | distance to the previous number, or 0 | age in ms
 * </pre>
 *
 * @param stream a hash of the sender's run, the kind of message and the topic
 * @param number rises with each message of that run; 0 in a poll that only asks for a sign of life
 * @param previous the message that has to be delivered first, or 0
 * @param ageNanos the nanoseconds since the message was first sent
 */
public record MessageHeader(long stream, long number, long previous, long ageNanos) {
  private static final int AGE_BYTES = 5;

  /** Returns the most that the header of a message can take. */
  public static int maxSize(long number) {
    return Long.BYTES + 2 * Wire.varintSize(number) + AGE_BYTES;
  }

  public static MessageHeader read(ByteBuffer in) {
    long stream = in.getLong();
    long number = Wire.getVarlong(in);
    long distance = Wire.getVarlong(in);
    Wire.require(distance <= number, "previous message out of range");
    long ageNanos = MILLISECONDS.toNanos(Wire.getVarlong(in));
    return new MessageHeader(stream, number, distance == 0 ? 0 : number - distance, ageNanos);
  }

  public FrameWriter write(FrameWriter out) {
    out.int64(stream).varint(number).varint(previous == 0 ? 0 : number - previous);
    return out.varint(Math.min(NANOSECONDS.toMillis(ageNanos), (1L << (7 * AGE_BYTES)) - 1));
  }
}
