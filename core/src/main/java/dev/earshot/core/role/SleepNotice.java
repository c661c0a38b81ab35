package dev.earshot.core.role;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * Says that one run of a node sleeps, or that it has woken early.
 *
 * <pre>
 * sleep: (name token 8 | run 8 | serial | milliseconds left, or 0 if it is awake)...
 * </pre>
 *
 * @param serial even for each new sleep, and one more for its end
 * @param until on this node's clock
 */
record SleepNotice(long token, long run, int serial, long until) {
  static final int MAX_BYTES = 2 * Long.BYTES + 5 + 4;

  private static final int MAX_SERIAL = Integer.MAX_VALUE - 2;
  private static final long MILLI_NANOS = MILLISECONDS.toNanos(1);

  /** An odd serial always ends a sleep, so that every sleep has a serial that can end it. */
  static SleepNotice read(ByteBuffer in, long now) {
    long token = in.getLong();
    long run = in.getLong();
    int serial = Wire.getVarint(in, MAX_SERIAL);
    long millis = Wire.getVarint(in, (int) OwnSleep.LONGEST.toMillis());
    return new SleepNotice(token, run, serial, serial % 2 == 0 ? now + MILLI_NANOS * millis : now);
  }

  /** Rounds up, so that no other node takes the sleeper for awake before it is. */
  FrameWriter write(FrameWriter out, long now) {
    long millis = isAsleep(now) ? (until - now + MILLI_NANOS - 1) / MILLI_NANOS : 0;
    return out.int64(token).int64(run).varint(Math.min(serial, MAX_SERIAL)).varint(millis);
  }

  boolean isAsleep(long now) {
    return until - now > 0;
  }

  /** Returns the notice that ends this sleep now. */
  SleepNotice ended(long now) {
    return new SleepNotice(token, run, serial | 1, now);
  }
}
