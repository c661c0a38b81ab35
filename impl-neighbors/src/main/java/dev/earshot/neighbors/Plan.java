package dev.earshot.neighbors;

import static dev.earshot.neighbors.NodeClock.FAR;
import static dev.earshot.neighbors.NodeClock.MICRO;
import static dev.earshot.neighbors.NodeClock.MILLI;

import dev.earshot.NodeId;
import dev.earshot.spi.NeighborProtocol;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Where one node said that it would be. Relays keep its bytes:
 *
 * <pre>
 * id, as text | version, a varint | for each waypoint: time | latitude | longitude
 * </pre>
 *
 * <p>The version is the maker's wall clock in milliseconds, raised if need be so that it always
 * rises. A waypoint's fields are zigzag varints, each the difference from the waypoint before: in
 * microseconds, at first from the making, and in 10<sup>-9</sup> degrees, at first from 0. A plan
 * without waypoints withdraws the earlier ones.
 *
 * <p>A plan travels with its age. A node whose wall clock agrees with version and age to within a
 * second places the plan by the wall clock, which the delays on the way do not blur. Any other
 * places it by its age, so that a wrong clock shifts nothing.
 */
final class Plan {
  private static final double UNITS = 1e9;
  private static final long AGREEMENT = NodeClock.SECOND;

  /** A route, and the position from which its first waypoint is approached. */
  private static final int MAX_FIXES = NeighborProtocol.MAX_WAYPOINTS + 1;

  final NodeId id;
  final long version;
  final byte[] body;

  /** The hash of the body, which names the plan in frames. */
  final long stamp;

  /** When it was made, in node time. */
  final long made;

  final Track track;

  private Plan(NodeId id, long version, byte[] body, long made, Track track) {
    this.id = id;
    this.version = version;
    this.body = body;
    this.stamp = Parcels.label(body);
    this.made = made;
    this.track = track;
  }

  /** Makes this node's plan, rounded just as the others will see it. */
  static Plan make(NodeId id, long lastVersion, List<Fix> fixes, NodeClock clock) {
    long version = Math.max(lastVersion + 1, clock.wallMillis());
    long made = place(version, 0, clock);
    ByteBuffer out = ByteBuffer.allocate(Wire.textSize(id.value()) + 9 + 20 * fixes.size());
    Wire.putText(out, id.value());
    Wire.putVarint(out, version);
    long[] before = new long[3];
    for (int i = 0; i < fixes.size(); i++) {
      Fix fix = fixes.get(i);
      long roundUp = i > 0 && i == fixes.size() - 1 ? MICRO - 1 : 0;
      long[] fields = {
        Math.floorDiv(Math.max(-FAR, Math.min(FAR, fix.time() - made)) + roundUp, MICRO),
        Math.round(fix.latitude() * UNITS),
        Math.round(fix.longitude() * UNITS)
      };
      for (int field = 0; field < fields.length; field++) {
        long step = fields[field] - before[field];
        Wire.putVarint(out, (step << 1) ^ (step >> 63));
      }
      before = fields;
    }
    return read(Arrays.copyOf(out.array(), out.position()), 0, clock);
  }

  /** Reads a plan of that age in milliseconds. */
  static Plan read(byte[] body, long age, NodeClock clock) {
    ByteBuffer in = ByteBuffer.wrap(body);
    NodeId id = Wire.getId(in);
    long version = Wire.getVarlong(in);
    Wire.require(version < 1L << 62 && age <= FAR / MILLI / 100, "plan from another era");
    long made = place(version, age, clock);
    List<Fix> fixes = new ArrayList<>();
    long micros = 0;
    long north = 0;
    long east = 0;
    while (in.hasRemaining()) {
      long wait = getStep(in);
      Wire.require(wait >= 0 || fixes.isEmpty(), "waypoints out of order");
      micros += wait;
      north += getStep(in);
      east += getStep(in);
      Wire.require(Math.abs(micros) <= FAR / MICRO, "time out of range");
      Wire.require(Math.abs(north) <= 90 * UNITS, "latitude out of range");
      Wire.require(Math.abs(east) <= 180 * UNITS, "longitude out of range");
      Wire.require(fixes.size() < MAX_FIXES, "too many waypoints");
      fixes.add(new Fix(made + micros * MICRO, north / UNITS, east / UNITS));
    }
    return new Plan(id, version, body, made, Track.of(fixes));
  }

  private static long getStep(ByteBuffer in) {
    long zigzag = Wire.getVarlong(in);
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  private static long place(long version, long age, NodeClock clock) {
    long byAge = clock.now() - age * MILLI;
    long byWall = clock.atWallMillis(version);
    return Math.abs(byWall - byAge) <= AGREEMENT ? byWall : byAge;
  }

  /** Tells whether it replaces another plan of the same node. All nodes decide alike. */
  boolean beats(Plan other) {
    return version != other.version ? version > other.version : stamp > other.stamp;
  }
}
