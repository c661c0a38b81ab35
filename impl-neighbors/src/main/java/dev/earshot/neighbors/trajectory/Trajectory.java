package dev.earshot.neighbors.trajectory;

import static dev.earshot.neighbors.NodeClock.NANOS_PER_SECOND;

import dev.earshot.Neighbors;
import dev.earshot.Neighbors.Basis;
import dev.earshot.NodeId;
import dev.earshot.Waypoint;
import dev.earshot.neighbors.NeighborDetector;
import dev.earshot.neighbors.NeighborInterval;
import dev.earshot.neighbors.NodeClock;
import dev.earshot.neighbors.plan.Chances;
import dev.earshot.neighbors.plan.Fragmenter;
import dev.earshot.neighbors.plan.Meetings;
import dev.earshot.neighbors.plan.OpenIntervals;
import dev.earshot.neighbors.plan.Plan;
import dev.earshot.neighbors.plan.PlanExchange;
import dev.earshot.neighbors.plan.PlanGossip;
import dev.earshot.neighbors.plan.PlanTable;
import dev.earshot.neighbors.plan.Predictor;
import dev.earshot.neighbors.plan.Track;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Spreads this node's plan, and works out from everybody's plans whom it meets, and when. */
final class Trajectory extends NeighborDetector {
  /** How long a plan is kept. Its maker repeats one that still holds after half of that. */
  private static final long PLAN_TTL_NANOS = Duration.ofHours(24).toNanos();

  /** The least time between two corrections. */
  private static final long CORRECTION_GAP_NANOS = NANOS_PER_SECOND;

  /**
   * The least time between two plans that supersede those of another run with this id. That run may
   * be alive and do the same, and the two must not flood the network.
   */
  private static final long SUPERSEDE_GAP_NANOS = 10 * NANOS_PER_SECOND;

  private final NodeId self;
  private final double radius;
  private final long horizonNanos;
  private final Predictor predictor;
  private final OpenIntervals open;
  private final PlanTable table;
  private final Fragmenter fragmenter;
  private final PlanExchange exchange;
  private final PlanGossip gossip;
  private final CrashDetector crashes;
  private final Chances chances;
  private final Alarm correction;
  private final Alarm supersedeTimer;
  private @Nullable Plan own;
  private long lastVersion;
  private long nextSupersedeAt;

  Trajectory(Context context, Duration history, double radius, Duration horizon) {
    super(context, history, NodeClock.MAX_TIME_NANOS, Basis.OBSERVED);
    this.self = context.self().id();
    this.radius = radius;
    this.horizonNanos = horizon.toNanos();
    this.predictor = new Predictor(clock, horizonNanos);
    this.open = new OpenIntervals(timeline, clock, self);
    this.table = new PlanTable(context, plan -> plan.id.fingerprint(), this::onDropped);
    this.fragmenter = new Fragmenter(context);
    this.exchange = new PlanExchange(context, clock, table, fragmenter, PlanExchange.ASK);
    this.gossip = new PlanGossip(context, clock, table, exchange, this::onLearned);
    this.crashes = new CrashDetector(context, clock, table, radius);
    this.chances = new Chances(clock, self, radius, predictor);
    this.correction = new Alarm(context, this::correct);
    this.supersedeTimer = new Alarm(context, this::publish);
    context.gauge("neighbors.plans", table::size);
  }

  @Override
  protected Neighbors answerFor(long time) {
    return chances.addTo(super.answerFor(time), time);
  }

  @Override
  public void planRoute(List<Waypoint> route) {
    if (predictor.plan(route)) {
      publish();
    }
  }

  @Override
  public void reportPosition(Waypoint position) {
    predictor.report(position);
    long wait = own == null ? 0 : own.made + CORRECTION_GAP_NANOS - clock.now();
    if (wait > 0) {
      correction.within(wait);
    } else {
      correct();
    }
  }

  private void correct() {
    if (predictor.deviatesFrom(ownTrack(), Predictor.TOLERANCE_SHARE * radius, horizonNanos / 2)) {
      publish();
    } else if (predictor.horizon() != NeighborInterval.FOREVER) {
      open.horizon(predictor.horizon());
      open.show();
    }
  }

  private void publish() {
    Plan plan = Plan.make(self, lastVersion, predictor.forecast(NeighborInterval.FOREVER), clock);
    own = plan;
    lastVersion = plan.version;
    chances.hold(plan, true);
    if (table.add(plan)) {
      gossip.spread(plan);
    }
    open.clear(plan.made);
    open.replace(self, plan.made, plan.track.gaps(plan.made));
    open.horizon(predictor.horizon());
    table.all().forEach(other -> match(other, plan.made));
    open.show();
  }

  private void onLearned(Plan plan) {
    if (plan.id.equals(self)) {
      // An earlier run of this node made it, and others would use it until it expired.
      lastVersion = Math.max(lastVersion, plan.version);
      if (!supersedeTimer.isSet()) {
        long due = Math.max(clock.now(), nextSupersedeAt);
        nextSupersedeAt = due + SUPERSEDE_GAP_NANOS;
        supersedeTimer.within(due - clock.now());
      }
    } else {
      crashes.forget(plan.id);
      rematch(plan, plan.made);
    }
  }

  private void onDropped(Plan plan) {
    if (!plan.id.equals(self)) {
      crashes.forget(plan.id);
      chances.drop(plan.id);
      open.replace(plan.id, clock.now(), List.of());
      open.show();
    }
  }

  private void rematch(Plan plan, long from) {
    if (crashes.contains(plan.id)) {
      chances.drop(plan.id);
    } else {
      chances.hold(plan, context.isPresent(plan.id));
    }
    match(plan, from);
    open.show();
  }

  /** Works out the meetings with a plan's maker anew, though not for times before the own plan. */
  private void match(Plan plan, long from) {
    if (own != null && !plan.id.equals(self)) {
      long since = Math.max(from, own.made);
      Track theirs = crashes.contains(plan.id) ? Track.NONE : plan.track;
      open.replace(plan.id, since, Meetings.between(own.track, plan.id, theirs, radius, since));
    }
  }

  private Track ownTrack() {
    return own == null ? Track.NONE : own.track;
  }

  @Override
  public void onBeaconInterval() {
    long now = clock.now();
    if (own != null && now - own.made > PLAN_TTL_NANOS / 2 && hasPlanAhead()) {
      publish();
    }
    table.forgetBefore(now - PLAN_TTL_NANOS);
    crashes.check(ownTrack(), this::rematch);
    chances.review(context::isPresent);
    open.settle();
  }

  private boolean hasPlanAhead() {
    return ownTrack().size() > 0 && ownTrack().end() > clock.now();
  }

  @Override
  public void onFrame(Link from, ByteBuffer frame) {
    gossip.onFrame(frame);
  }

  @Override
  public void writeBeacon(ByteBuffer out) {
    gossip.writeBeacon(out);
  }

  @Override
  public void onBeacon(Link from, ByteBuffer part) {
    gossip.onBeacon(from, part);
  }

  @Override
  public void onWritable() {
    fragmenter.flush();
  }

  @Override
  public boolean isSettled() {
    return context.links().isEmpty() || gossip.isSettled();
  }

  @Override
  public void onClose() {
    if (ownTrack().size() > 0) {
      exchange.send(PlanExchange.PLAN, Plan.make(self, lastVersion, List.of(), clock));
    }
    chances.close();
    super.onClose();
  }
}
