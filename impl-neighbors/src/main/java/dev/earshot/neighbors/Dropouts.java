package dev.earshot.neighbors;

import dev.earshot.NodeId;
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
 * <p>A peer has dropped out if it stays absent although its plan puts it next to a node that is
 * present. "Next to" is within the detection radius, and no farther than a link has ever reached.
 */
final class Dropouts {
  /** The beacon intervals that a peer gets to show up. */
  private static final int PATIENCE = 3;

  /** The metres by which rounding may stretch a distance. */
  private static final double SLACK = 0.1;

  private final Context context;
  private final NodeClock clock;
  private final PlanBook book;
  private final double radius;
  private Map<NodeId, Long> suspectSince = new HashMap<>();
  private final Set<NodeId> gone = new HashSet<>();
  private double reach;

  Dropouts(Context context, NodeClock clock, PlanBook book, double radius) {
    this.context = context;
    this.clock = clock;
    this.book = book;
    this.radius = radius;
  }

  boolean contains(NodeId peer) {
    return gone.contains(peer);
  }

  /** Clears a peer's record, because its plan has been replaced or dropped. */
  void forget(NodeId peer) {
    suspectSince.remove(peer);
    gone.remove(peer);
  }

  /** Looks again, and reports each plan whose maker has dropped out or is back, and since when. */
  void review(Track own, ObjLongConsumer<Plan> changed) {
    long now = clock.now();
    measureReach(own);
    List<Point> present = new ArrayList<>();
    List<Plan> absent = new ArrayList<>();
    for (Plan plan : book.all()) {
      boolean here = plan.id.equals(context.self().id()) || context.isPresent(plan.id);
      if (here && gone.remove(plan.id)) {
        changed.accept(plan, now);
      }
      if (here && plan.track.covers(now)) {
        present.add(plan.track.at(now));
      } else if (!here && plan.track.size() > 0 && now < plan.track.end() + Meetings.LINGER) {
        absent.add(plan);
      }
    }
    Map<NodeId, Long> suspects = new HashMap<>();
    for (Plan plan : absent) {
      if (!gone.contains(plan.id) && isNextToAny(plan.track.at(now), present)) {
        long since = suspectSince.getOrDefault(plan.id, now);
        suspects.put(plan.id, since);
        if (now - since >= PATIENCE * context.beaconInterval().toNanos()) {
          gone.add(plan.id);
          changed.accept(plan, since);
        }
      }
    }
    suspectSince = suspects;
  }

  private boolean isNextToAny(Point place, List<Point> others) {
    double near = Math.min(radius, reach + SLACK);
    return others.stream().anyMatch(other -> other.distanceTo(place) <= near);
  }

  private void measureReach(Track own) {
    for (Link link : context.links()) {
      Origin peer = link.peer();
      Plan plan = peer == null ? null : book.inSlot(peer.id().fingerprint());
      long heard = clock.of(link.lastHeardNanos());
      if (plan != null && plan.track.covers(heard) && own.covers(heard)) {
        reach = Math.max(reach, plan.track.at(heard).distanceTo(own.at(heard)));
      }
    }
  }
}
