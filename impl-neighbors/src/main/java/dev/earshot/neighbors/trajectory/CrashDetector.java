package dev.earshot.neighbors.trajectory;

import dev.earshot.NodeId;
import dev.earshot.neighbors.NodeClock;
import dev.earshot.neighbors.plan.Meetings;
import dev.earshot.neighbors.plan.Plan;
import dev.earshot.neighbors.plan.PlanTable;
import dev.earshot.neighbors.plan.Point;
import dev.earshot.neighbors.plan.Track;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.Origin;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ObjLongConsumer;

/**
 * Tells a peer that has crashed from one that is only out of reach, whose plan still holds.
 *
 * <p>A peer counts as crashed if it stays absent although its plan puts it next to a node that is
 * present. "Next to" is within the detection radius, and no farther than a link has ever reached.
 */
final class CrashDetector {
  /** The beacon intervals for which a peer must stay absent to count as crashed. */
  private static final int ABSENT_BEACONS = 3;

  /** The metres by which rounding may stretch a distance. */
  private static final double ROUNDING_METRES = 0.1;

  private final Context context;
  private final NodeClock clock;
  private final PlanTable table;
  private final double radius;
  private Map<NodeId, Long> suspectSince = new HashMap<>();
  private final Set<NodeId> crashed = new HashSet<>();
  private double longestLink;

  CrashDetector(Context context, NodeClock clock, PlanTable table, double radius) {
    this.context = context;
    this.clock = clock;
    this.table = table;
    this.radius = radius;
  }

  boolean contains(NodeId peer) {
    return crashed.contains(peer);
  }

  /** Clears a peer's record, because its plan has been replaced or dropped. */
  void forget(NodeId peer) {
    suspectSince.remove(peer);
    crashed.remove(peer);
  }

  /**
   * Checks every plan, and reports each plan whose maker has crashed or is back, and since when.
   */
  void check(Track own, ObjLongConsumer<Plan> changed) {
    long now = clock.now();
    measureLongestLink(own);
    List<Point> present = new ArrayList<>();
    List<Plan> absent = new ArrayList<>();
    for (Plan plan : table.all()) {
      boolean here = plan.id.equals(context.self().id()) || context.isPresent(plan.id);
      if (here && crashed.remove(plan.id)) {
        changed.accept(plan, now);
      }
      if (here && plan.track.covers(now)) {
        present.add(plan.track.at(now));
      } else if (!here && plan.track.size() > 0 && now < plan.track.end() + Meetings.LINGER_NANOS) {
        absent.add(plan);
      }
    }
    Map<NodeId, Long> suspects = new HashMap<>();
    for (Plan plan : absent) {
      if (!crashed.contains(plan.id) && isNextToAny(plan.track.at(now), present)) {
        long since = suspectSince.getOrDefault(plan.id, now);
        suspects.put(plan.id, since);
        if (now - since >= ABSENT_BEACONS * context.beaconInterval().toNanos()) {
          crashed.add(plan.id);
          changed.accept(plan, since);
        }
      }
    }
    suspectSince = suspects;
  }

  private boolean isNextToAny(Point place, List<Point> others) {
    double near = Math.min(radius, longestLink + ROUNDING_METRES);
    return others.stream().anyMatch(other -> other.distanceTo(place) <= near);
  }

  private void measureLongestLink(Track own) {
    for (Link link : context.links()) {
      Origin peer = link.peer();
      Plan plan = peer == null ? null : table.inSlot(peer.id().fingerprint());
      long heard = clock.of(link.lastHeardNanos());
      if (plan != null && plan.track.covers(heard) && own.covers(heard)) {
        longestLink = Math.max(longestLink, plan.track.at(heard).distanceTo(own.at(heard)));
      }
    }
  }
}
