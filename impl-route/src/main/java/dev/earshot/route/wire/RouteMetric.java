package dev.earshot.route.wire;

import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.LinkQuality;
import dev.earshot.toolkit.wire.FrameWriter;
import java.nio.ByteBuffer;

/**
 * The sequence number and the cost of a route to a node. Each step of a route leads to a fresher or
 * a cheaper metric, which keeps routes from looping.
 *
 * <pre>
 * that node's short run 4 | its sequence number 4 | cost 2
 * </pre>
 */
public record RouteMetric(int run, int serial, int cost) {
  public static final int BYTES = 10;

  private static final int PERFECT_LINK = 8;
  private static final int MAX_COST = 0xffff;

  public static RouteMetric read(ByteBuffer in) {
    return new RouteMetric(in.getInt(), in.getInt(), in.getChar());
  }

  public FrameWriter write(FrameWriter out) {
    return out.int32(run).int32(serial).int16(cost);
  }

  /** Adds the link's cost: the sends that a packet and its acknowledgement can expect to take. */
  public RouteMetric over(Link link) {
    int step = (int) Math.round(PERFECT_LINK * LinkQuality.of(link).etx());
    return new RouteMetric(run, serial, Math.min(cost + step, MAX_COST));
  }

  public boolean beats(RouteMetric other) {
    return run != other.run
        || serial - other.serial > 0
        || (serial == other.serial && cost < other.cost);
  }
}
