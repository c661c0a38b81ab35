package dev.earshot.core.link;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.spi.Limits;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * Link sensing's share of a beacon. Revision 0 reads the first two bytes alone.
 *
 * <pre>
 * revocations 1 | interval in tenths of a second, up to 255, 1 | [tenths beyond that | crowd | sum 2]
 * </pre>
 *
 * @param crowd the nodes that the sender hears, and itself; 0 if it does not tell
 * @param crowdSum the low 16 bits of the sum of their runs
 */
record BeaconFrame(int revocations, long intervalNanos, int crowd, char crowdSum) {
  private static final long UNIT_NANOS = MILLISECONDS.toNanos(100);
  private static final int MAX_SHORT_UNITS = 255;
  private static final int MAX_MORE_UNITS = (int) (DAYS.toNanos(1) / UNIT_NANOS);

  /** The longest interval that fits the first two bytes. */
  static final long MAX_SHORT_NANOS = MAX_SHORT_UNITS * UNIT_NANOS;

  static BeaconFrame read(ByteBuffer in) {
    int revocations = Wire.getByte(in);
    long units = Math.max(1, Wire.getByte(in));
    int crowd = 0;
    char crowdSum = 0;
    if (in.hasRemaining()) {
      units += Wire.getVarint(in, MAX_MORE_UNITS);
      crowd = Wire.getVarint(in, Limits.NEIGHBORS);
      crowdSum = in.getChar();
    }
    return new BeaconFrame(revocations, units * UNIT_NANOS, crowd, crowdSum);
  }

  ByteBuffer encode() {
    long units = (intervalNanos + UNIT_NANOS - 1) / UNIT_NANOS;
    long more = Math.max(0, units - MAX_SHORT_UNITS);
    FrameWriter out = new FrameWriter().int8(revocations).int8((int) (units - more));
    if (more > 0 || crowd > 0) {
      out.varint(Math.min(more, MAX_MORE_UNITS))
          .varint(Math.min(crowd, Limits.NEIGHBORS))
          .int16(crowdSum);
    }
    return out.toBuffer();
  }
}
