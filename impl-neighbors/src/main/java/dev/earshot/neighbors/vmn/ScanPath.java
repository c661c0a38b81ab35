package dev.earshot.neighbors.vmn;

import dev.earshot.neighbors.NodeClock;
import dev.earshot.neighbors.plan.Point;
import java.time.Duration;

/**
 * Where the virtual mobile node is: it drives up and down lanes across the region, out in one round
 * and back in the next. Rounds count from 1970, so nodes with the same settings agree on it.
 *
 * <p>The paper asks that a scan pass every place. That lets a moving node slip from a lane that is
 * yet to come into one that is done, so the lanes here lie closer, by as far as the fastest node
 * gets while two of them are driven.
 */
final class ScanPath {
  /** The paper's r_mp, as a share of the radio range: some node must always be this near. */
  private static final double MOBILE_POINT_SHARE = 0.4;

  /**
   * Replicas are within this share of the range, so that all hear each other. The lanes pass every
   * node at least as closely.
   */
  private static final double REPLICA_SHARE = 0.5;

  /** The paper's r_VMN: from here, a node in the mobile point is in radio range. */
  private static final double REACH_SHARE = 1 - MOBILE_POINT_SHARE;

  private final Region region;
  private final double range;
  private final long scanMillis;
  private final Point corner;
  private final Point along;
  private final Point across;
  private final double laneLength;
  private final double spacing;
  private final double length;
  private final double closingSpeed;

  ScanPath(Region region, double range, Duration scan, double maxSpeed) {
    this.region = region;
    this.range = range;
    this.scanMillis = scan.toMillis();
    boolean wide = region.width() > region.height();
    along = wide ? region.north() : region.east();
    across = wide ? region.east() : region.north();
    laneLength = Math.min(region.width(), region.height());
    double breadth = Math.max(region.width(), region.height());
    double seconds = scanMillis / 1e3;
    int lanes = 1;
    while (widestGap(lanes, breadth, maxSpeed * seconds) > 2 * REPLICA_SHARE * range) {
      lanes += 1 + lanes / 64;
    }
    spacing = breadth / lanes;
    length = lanes * (laneLength + spacing) - spacing;
    corner = region.centre().plus(along, -laneLength / 2).plus(across, (spacing - breadth) / 2);
    closingSpeed = length / seconds + maxSpeed;
  }

  /** Returns the spacing of so many lanes, plus how far a node can get between two passes. */
  private double widestGap(int lanes, double breadth, double metresAScan) {
    double gap = breadth / lanes;
    double twoLanes = (2 * laneLength + gap) / (lanes * (laneLength + gap) - gap);
    return lanes == 1 ? gap : gap + metresAScan * twoLanes;
  }

  long scanNanos() {
    return scanMillis * NodeClock.NANOS_PER_MILLI;
  }

  /** Tells whether a place is in the region, or so near it that the virtual node may reach it. */
  boolean serves(Point place) {
    return region.contains(place, reach());
  }

  long round(long wallMillis) {
    return Math.floorDiv(wallMillis, scanMillis);
  }

  /** Returns the wall clock's milliseconds at which a round begins. */
  long startOf(long round) {
    return round * scanMillis;
  }

  Point at(long wallMillis) {
    double share = (double) Math.floorMod(wallMillis, scanMillis) / scanMillis;
    double driven = length * (round(wallMillis) % 2 == 0 ? share : 1 - share);
    int lane = (int) (driven / (laneLength + spacing));
    double rest = driven - lane * (laneLength + spacing);
    double inLane = Math.min(rest, laneLength);
    return corner
        .plus(along, lane % 2 == 0 ? inLane : laneLength - inLane)
        .plus(across, lane * spacing + rest - inLane);
  }

  double replicaRadius() {
    return REPLICA_SHARE * range;
  }

  double reach() {
    return REACH_SHARE * range;
  }

  /** Returns the least nanoseconds in which a node and the virtual one get that much closer. */
  long timeToClose(double metres) {
    return (long) (metres / closingSpeed * NodeClock.NANOS_PER_SECOND);
  }

  /**
   * Returns the least time between a node's coming within one of the three radii and the next. A
   * handover has to fit in it, and so has a node's exchange with the virtual one.
   */
  long margin() {
    return timeToClose((REPLICA_SHARE - MOBILE_POINT_SHARE) * range);
  }

  /** Returns the nanoseconds between two actions of a node near the virtual one. */
  long tick() {
    return Math.min(margin() / 4, 250 * NodeClock.NANOS_PER_MILLI);
  }
}
