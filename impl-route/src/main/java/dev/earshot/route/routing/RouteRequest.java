package dev.earshot.route.routing;

import dev.earshot.route.wire.Packet;
import dev.earshot.route.wire.RouteMetric;
import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Link;
import dev.earshot.spi.Origin;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A route request that this node is about to pass on, or has just passed on. */
final class RouteRequest {
  private static final int HEADER_BYTES = 1 + Long.BYTES + RouteMetric.BYTES + 2;

  final long origin;
  final int attempt;
  final List<Long> targets;
  final Set<Link> heard = new HashSet<>();
  RouteMetric metric;
  int hopsLeft;

  RouteRequest(long origin, RouteMetric metric, int hopsLeft, int attempt, List<Long> targets) {
    this.origin = origin;
    this.metric = metric;
    this.hopsLeft = hopsLeft;
    this.attempt = attempt;
    this.targets = targets;
  }

  /** Reads a request, and counts the link that it has just crossed. */
  static RouteRequest read(Context context, Link from, ByteBuffer frame) {
    long origin = frame.getLong();
    RouteMetric metric = RouteMetric.read(frame).over(from);
    int hopsLeft = Wire.getByte(frame) - 1;
    int attempt = Wire.getByte(frame);
    List<Long> targets = new ArrayList<>(1);
    do {
      targets.add(frame.getLong());
    } while (frame.hasRemaining());
    Wire.require(targets.size() <= maxTargets(context), "too many targets");
    return new RouteRequest(origin, metric, hopsLeft, attempt, targets);
  }

  static int maxTargets(Context context) {
    return (context.maxFrame() - Packet.HOP_HEADER_BYTES - HEADER_BYTES) / Long.BYTES;
  }

  boolean seeks(Link neighbor) {
    Origin peer = neighbor.peer();
    return peer != null && targets.contains(peer.id().fingerprint());
  }

  long key() {
    return Hashes.of(origin, Hashes.of(metric.run(), metric.serial()));
  }

  ByteBuffer toFrame() {
    FrameWriter out = metric.write(new FrameWriter(Packet.ROUTE_REQUEST).int64(origin));
    out.int8(hopsLeft).int8(attempt);
    targets.forEach(out::int64);
    return out.toBuffer();
  }
}
