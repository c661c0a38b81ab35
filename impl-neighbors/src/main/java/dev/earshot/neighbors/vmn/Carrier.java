package dev.earshot.neighbors.vmn;

import dev.earshot.NodeId;
import dev.earshot.neighbors.NeighborInterval;
import dev.earshot.neighbors.NodeClock;
import dev.earshot.neighbors.plan.Chances;
import dev.earshot.neighbors.plan.Fragmenter;
import dev.earshot.neighbors.plan.Fragmenter.Part;
import dev.earshot.neighbors.plan.Meetings;
import dev.earshot.neighbors.plan.Plan;
import dev.earshot.neighbors.plan.PlanExchange;
import dev.earshot.neighbors.plan.PlanGossip;
import dev.earshot.neighbors.plan.PlanTable;
import dev.earshot.neighbors.plan.Track;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Carries the virtual node's state over empty ground. Every node keeps the newest plan that it has
 * heard of each other. While the virtual node gives it no complete map, it passes those plans on to
 * whomever it meets, and matches them itself.
 *
 * <pre>
 * CARRIED_ASK  5, as an ASK, for the carried plans
 * beacon part  their digest, 4 bytes, while the node carries
 * </pre>
 *
 * <p>These plans are apart from the {@link Replica}'s, whose digest must equal that of nodes that
 * carry nothing. Such a node sends no beacon part, and so is never asked.
 */
final class Carrier {
  static final int CARRIED_ASK = 5;

  private final Context context;
  private final NodeClock clock;
  private final NodeId self;
  private final Vmn.Setup setup;
  private final Chances chances;
  private final PlanTable table;
  private final Fragmenter fragmenter;
  private final PlanExchange exchange;
  private final PlanGossip gossip;
  private @Nullable Plan own;
  private boolean carrying;
  private boolean changed;

  /** The time up to which the plans that it last shared with another carrier reach. */
  private long knownUntil;

  Carrier(Context context, NodeClock clock, Vmn.Setup setup, Chances chances) {
    this.context = context;
    this.clock = clock;
    this.self = context.self().id();
    this.setup = setup;
    this.chances = chances;
    this.table = new PlanTable(context, plan -> plan.id.fingerprint(), this::onDropped);
    this.fragmenter = new Fragmenter(context);
    this.exchange = new PlanExchange(context, clock, table, fragmenter, CARRIED_ASK);
    this.gossip = new PlanGossip(context, clock, table, exchange, this::onLearned);
  }

  /** Tells whether it passes plans on. Otherwise it only listens. */
  boolean isCarrying() {
    return carrying;
  }

  /** Tells whether a newer plan of that node would have come by now. */
  boolean isCurrent(NodeId id) {
    return carrying && context.isPresent(id);
  }

  /** Runs once a beacon interval. */
  void update(boolean needed) {
    changed |= needed && !carrying;
    carrying = needed;
    table.forgetBefore(clock.now() - setup.predict().toNanos());
  }

  /** Returns the last plan that this node has made. */
  @Nullable Plan own() {
    return own;
  }

  void addOwn(Plan plan) {
    own = plan;
    changed = true;
    chances.hold(plan, carrying);
    if (table.add(plan) && carrying) {
      gossip.spread(plan);
    }
  }

  /** Takes a part of a plan, whether it was submitted or passed on. */
  void onPart(Part part) {
    if (carrying) {
      gossip.onPart(part);
    } else {
      Plan plan = exchange.receive(part);
      if (plan != null) {
        onLearned(plan);
      }
    }
  }

  private void onLearned(Plan plan) {
    if (!plan.id.equals(self)) {
      changed = true;
      chances.hold(plan, isCurrent(plan.id));
    }
  }

  private void onDropped(Plan plan) {
    changed = true;
    chances.drop(plan.id);
  }

  /** Answers a CARRIED_ASK whose type has been read. */
  void onAsk(ByteBuffer frame) {
    exchange.answer(frame);
  }

  void writeBeacon(ByteBuffer out) {
    if (carrying) {
      gossip.writeBeacon(out);
    }
  }

  void onBeacon(Link from, ByteBuffer part) {
    // In its first round a node may not have met enough of the crowd.
    long scan = setup.path().scanNanos();
    if (carrying && gossip.onBeacon(from, part) && clock.now() >= scan) {
      knownUntil = clock.now() + setup.predict().toNanos() - scan;
    }
  }

  void onWritable() {
    fragmenter.flush();
  }

  /** Tells whether a plan has come or gone since the last {@link #meetings}. */
  boolean hasChanged() {
    return changed;
  }

  /** Returns the intervals with each other node from a time on. */
  Map<NodeId, List<NeighborInterval>> meetings(long from) {
    changed = false;
    Map<NodeId, List<NeighborInterval>> intervals = new LinkedHashMap<>();
    Track track = ownTrack();
    for (Plan plan : table.all()) {
      if (!plan.id.equals(self)) {
        intervals.put(plan.id, Meetings.between(track, plan.id, plan.track, setup.radius(), from));
      }
    }
    return intervals;
  }

  /** Returns the intervals from a time on for which it cannot vouch. */
  List<NeighborInterval> unknown(long from) {
    long until = own == null ? from : Math.min(knownUntil, own.made + setup.predict().toNanos());
    List<NeighborInterval> unknown = new ArrayList<>();
    ownTrack().gaps(from).forEach(gap -> NeighborInterval.append(unknown, gap.within(from, until)));
    NeighborInterval.append(
        unknown, NeighborInterval.unknown(Math.max(from, until), NeighborInterval.FOREVER));
    return unknown;
  }

  private Track ownTrack() {
    return own == null ? Track.NONE : own.track;
  }
}
