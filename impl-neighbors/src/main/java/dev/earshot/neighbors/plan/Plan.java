package dev.earshot.neighbors.plan;

import static dev.earshot.neighbors.NodeClock.MAX_TIME_NANOS;
import static dev.earshot.neighbors.NodeClock.NANOS_PER_MICRO;
import static dev.earshot.neighbors.NodeClock.NANOS_PER_MILLI;

import dev.earshot.NodeId;
import dev.earshot.neighbors.NodeClock;
import dev.earshot.spi.NeighborProtocol;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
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
 * second places the plan by the wall clock, which is not affected by delays on the way. Any other
 * places it by its age, so that a wrong clock shifts nothing.
 */
public final class Plan {
  private static final double UNITS_PER_DEGREE = 1e9;

  /** How far a wall clock may be from version and age, and still be used to place the plan. */
  private static final long CLOCK_TOLERANCE_NANOS = NodeClock.NANOS_PER_SECOND;

  /**
   * How far a version may be ahead of the wall clock. The limit moves with time, so that a node can
   * supersede whatever plan another has made in its name.
   */
  private static final long MAX_VERSION_LEAD = 1L << 61;

  /** A route, and the position from which its first waypoint is approached. */
  private static final int MAX_FIXES = NeighborProtocol.MAX_WAYPOINTS + 1;

  public final NodeId id;
  public final long version;
  final byte[] body;

  /** The hash of the body, which names the plan in frames. */
  public final long hash;

  /** When it was made, in node time. */
  public final long made;

  public final Track track;

  /** The number of waypoints, which the track may have added bends to. */
  final int waypoints;

  private Plan(NodeId id, long version, byte[] body, long made, List<Fix> fixes) {
    this.id = id;
    this.version = version;
    this.body = body;
    this.hash = Fragmenter.hash(body);
    this.made = made;
    this.track = Track.of(fixes);
    this.waypoints = fixes.size();
  }

  /** Makes this node's plan, rounded just as the others will see it. */
  public static Plan make(NodeId id, long lastVersion, List<Fix> fixes, NodeClock clock) {
    long version = Math.max(lastVersion + 1, clock.wallMillis());
    long made = place(version, 0, clock);
    FrameWriter out = new FrameWriter().text(id.value()).varint(version);
    long[] before = new long[3];
    for (int i = 0; i < fixes.size(); i++) {
      Fix fix = fixes.get(i);
      long roundUp = i > 0 && i == fixes.size() - 1 ? NANOS_PER_MICRO - 1 : 0;
      long[] fields = {
        Math.floorDiv(
            Math.max(-MAX_TIME_NANOS, Math.min(MAX_TIME_NANOS, fix.time() - made)) + roundUp,
            NANOS_PER_MICRO),
        Math.round(fix.latitude() * UNITS_PER_DEGREE),
        Math.round(fix.longitude() * UNITS_PER_DEGREE)
      };
      for (int field = 0; field < fields.length; field++) {
        long step = fields[field] - before[field];
        out.varint((step << 1) ^ (step >> 63));
      }
      before = fields;
    }
    return read(out.toArray(), 0, Long.MAX_VALUE, clock);
  }

  /** Reads a plan of that age in milliseconds. */
  static Plan read(byte[] body, long age, NodeClock clock) {
    return read(body, age, clock.wallMillis() + MAX_VERSION_LEAD, clock);
  }

  private static Plan read(byte[] body, long age, long maxVersion, NodeClock clock) {
    ByteBuffer in = ByteBuffer.wrap(body);
    NodeId id = Wire.getId(in);
    long version = Wire.getVarlong(in);
    Wire.require(
        version <= maxVersion && age <= MAX_TIME_NANOS / NANOS_PER_MILLI / 100,
        "plan from another era");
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
      Wire.require(Math.abs(micros) <= MAX_TIME_NANOS / NANOS_PER_MICRO, "time out of range");
      Wire.require(Math.abs(north) <= 90 * UNITS_PER_DEGREE, "latitude out of range");
      Wire.require(Math.abs(east) <= 180 * UNITS_PER_DEGREE, "longitude out of range");
      Wire.require(fixes.size() < MAX_FIXES, "too many waypoints");
      fixes.add(
          new Fix(
              made + micros * NANOS_PER_MICRO, north / UNITS_PER_DEGREE, east / UNITS_PER_DEGREE));
    }
    return new Plan(id, version, body, made, fixes);
  }

  private static long getStep(ByteBuffer in) {
    long zigzag = Wire.getVarlong(in);
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  private static long place(long version, long age, NodeClock clock) {
    long byAge = clock.now() - age * NANOS_PER_MILLI;
    long byWall = clock.atWallMillis(version);
    return Math.abs(byWall - byAge) <= CLOCK_TOLERANCE_NANOS ? byWall : byAge;
  }

  /** Tells whether it replaces another plan of the same node. All nodes decide alike. */
  boolean supersedes(Plan other) {
    return version != other.version ? version > other.version : hash > other.hash;
  }
}
