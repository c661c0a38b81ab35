package dev.earshot.route;

import dev.earshot.toolkit.wire.FrameWriter;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * Says which message a piece or a poll is about.
 *
 * <pre>
 * channel 8 | number | distance to the previous number, or 0 | age in ms
 * </pre>
 *
 * @param channel a hash of the sender's run, the kind of message and the topic
 * @param number rises with each message of that run; 0 in a poll that only asks for a sign of life
 * @param previous the message that has to be delivered first, or 0
 * @param age the nanoseconds since the message was first sent
 */
record Label(long channel, long number, long previous, long age) {
  private static final int AGE_BYTES = 5;

  /** Returns the most that the label of a message can take. */
  static int maxSize(long number) {
    return Long.BYTES + 2 * Wire.varintSize(number) + AGE_BYTES;
  }

  static Label read(ByteBuffer in) {
    long channel = in.getLong();
    long number = Wire.getVarlong(in);
    long distance = Wire.getVarlong(in);
    Wire.require(distance <= number, "previous message out of range");
    long age = MILLISECONDS.toNanos(Wire.getVarlong(in));
    return new Label(channel, number, distance == 0 ? 0 : number - distance, age);
  }

  FrameWriter write(FrameWriter out) {
    out.int64(channel).varint(number).varint(previous == 0 ? 0 : number - previous);
    return out.varint(Math.min(NANOSECONDS.toMillis(age), (1L << (7 * AGE_BYTES)) - 1));
  }
}
