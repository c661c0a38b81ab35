package dev.earshot.route;

import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.mesh.LinkQuality;

import dev.earshot.spi.Link;
import java.nio.ByteBuffer;

/**
 * How fresh and how dear the way back to a node is. Each step of a route leads to a fresher or a
 * cheaper trail, which keeps routes from looping.
 *
 * <pre>
 * low half of that node's run id 4 | its count of trails 4 | cost 2
 * </pre>
 */
record Trail(int run, int serial, int cost) {
  static final int BYTES = 10;

  private static final int PERFECT_LINK = 8;
  private static final int MAX_COST = 0xffff;

  static Trail read(ByteBuffer in) {
    return new Trail(in.getInt(), in.getInt(), in.getChar());
  }

  FrameWriter write(FrameWriter out) {
return out.int32(run).int32(serial).int16(cost);
}

  /** Adds the link's cost: the sends that a packet and its acknowledgement can expect to take. */
  Trail over(Link link) {
    int step = (int) Math.round(PERFECT_LINK * LinkQuality.of(link).etx());
    return new Trail(run, serial, Math.min(cost + step, MAX_COST));
  }

  boolean beats(Trail other) {
    return run != other.run
        || serial - other.serial > 0
        || (serial == other.serial && cost < other.cost);
  }
}
