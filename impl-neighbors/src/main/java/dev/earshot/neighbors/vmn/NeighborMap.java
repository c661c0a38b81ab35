package dev.earshot.neighbors.vmn;

import static dev.earshot.neighbors.NodeClock.NANOS_PER_MICRO;

import dev.earshot.NodeId;
import dev.earshot.neighbors.NeighborInterval;
import dev.earshot.neighbors.plan.Fragmenter;
import dev.earshot.neighbors.plan.Meetings;
import dev.earshot.neighbors.plan.Plan;
import dev.earshot.spi.Limits;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The virtual node's answer to one node: its intervals from the start of the round on.
 *
 * <pre>
 * complete, 0 or 1 | for each source: id, as text | count | for each interval: unknown, 0 or 1 | start | end
 * </pre>
 *
 * <p>Numbers are varints, and times microseconds since the start of the round.
 *
 * @param complete whether the virtual node collected all through the round before, and met the
 *     asker
 * @param intervals by the node that they come from; the asker's own are the gaps in its track
 */
record NeighborMap(boolean complete, Map<NodeId, List<NeighborInterval>> intervals) {
  static final NeighborMap NOTHING = new NeighborMap(false, Map.of());

  private static final int MAX_INTERVAL_BYTES = 1 + 2 * 9;

  /** Matches one plan with all the others over a period: Algorithm 2's GetNeighbors. */
  static NeighborMap match(
      Plan own, List<Plan> all, double radius, NeighborInterval period, boolean complete) {
    Map<NodeId, List<NeighborInterval>> intervals = new LinkedHashMap<>();
    for (Plan other : all) {
      List<NeighborInterval> found =
          other.id.equals(own.id)
              ? own.track.gaps(period.start())
              : Meetings.between(own.track, other.id, other.track, radius, period.start());
      List<NeighborInterval> kept = new ArrayList<>();
      found.forEach(
          interval -> NeighborInterval.append(kept, interval.within(period.start(), period.end())));
      if (!kept.isEmpty()) {
        intervals.put(other.id, kept);
      }
    }
    return new NeighborMap(complete, intervals);
  }

  /**
   * Returns its bytes. Sources that do not fit the largest body are left out, and it is then not
   * complete.
   */
  byte[] write(long roundStart) {
    boolean fits = true;
    FrameWriter out = new FrameWriter();
    for (Map.Entry<NodeId, List<NeighborInterval>> source : intervals.entrySet()) {
      if (1 + out.size() + sizeLimit(source.getValue()) > Fragmenter.MAX_BODY_BYTES) {
        fits = false;
        continue;
      }
      out.text(source.getKey().value()).varint(source.getValue().size());
      for (NeighborInterval interval : source.getValue()) {
        out.varint(interval.peer() == null ? 1 : 0);
        out.varint((interval.start() - roundStart + NANOS_PER_MICRO - 1) / NANOS_PER_MICRO);
        out.varint((interval.end() - roundStart + NANOS_PER_MICRO - 1) / NANOS_PER_MICRO);
      }
    }
    return new FrameWriter().int8(complete && fits ? 1 : 0).bytes(out.toBuffer()).toArray();
  }

  private static int sizeLimit(List<NeighborInterval> list) {
    return 2 + Limits.ID_BYTES + 5 + MAX_INTERVAL_BYTES * list.size();
  }

  /** Reads a map whose intervals must lie within the period, which starts with the round. */
  static NeighborMap read(byte[] body, NeighborInterval period) {
    ByteBuffer in = ByteBuffer.wrap(body);
    boolean complete = Wire.getVarint(in, 1) == 1;
    Map<NodeId, List<NeighborInterval>> intervals = new LinkedHashMap<>();
    while (in.hasRemaining()) {
      NodeId source = Wire.getId(in);
      List<NeighborInterval> list = new ArrayList<>();
      long before = 0;
      for (int left = Wire.getVarint(in, body.length); left > 0; left--) {
        NodeId peer = Wire.getVarint(in, 1) == 1 ? null : source;
        long start = Wire.getVarlong(in);
        long end = Wire.getVarlong(in);
        Wire.require(before <= start && start <= end, "intervals out of order");
        Wire.require(
            end <= (period.end() - period.start()) / NANOS_PER_MICRO, "interval past the period");
        list.add(
            new NeighborInterval(
                peer,
                period.start() + start * NANOS_PER_MICRO,
                period.start() + end * NANOS_PER_MICRO));
        before = end;
      }
      intervals.put(source, list);
    }
    return new NeighborMap(complete, intervals);
  }
}
