package dev.earshot.neighbors;

import static dev.earshot.neighbors.NodeClock.SECOND;

import dev.earshot.Neighbors.Basis;
import dev.earshot.NodeId;
import dev.earshot.Waypoint;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Spreads this node's plan, and works out from everybody's plans whom it meets, and when. */
final class Trajectory extends Detector {
  /** How long a plan is kept. Its maker repeats one that still holds after half of that. */
  private static final long LIFETIME = Duration.ofHours(24).toNanos();

  /** The share of the radius by which dead reckoning may be off before it is corrected. */
  private static final double TOLERANCE = 0.1;

  /** The least time between two corrections. */
  private static final long CORRECTION_GAP = SECOND;

  /** The least time between two plans that outbid another run, which may be alive and do so too. */
  private static final long OUTBID_GAP = 10 * SECOND;

  private final NodeId self;
  private final double radius;
  private final Predictor predictor;
  private final Outlook outlook;
  private final PlanBook book;
  private final Parcels parcels;
  private final PlanExchange exchange;
  private final PlanGossip gossip;
  private final Dropouts dropouts;
  private final Alarm correction;
  private final Alarm outbid;
  private @Nullable Plan own;
  private long lastVersion;
  private long nextOutbid;

  Trajectory(Context context, Duration history, double radius, Duration horizon) {
    super(context, history, NodeClock.FAR, Basis.OBSERVED);
    this.self = context.self().id();
    this.radius = radius;
    this.predictor = new Predictor(clock, horizon.toNanos());
    this.outlook = new Outlook(timeline, clock, self);
    this.book = new PlanBook(context, plan -> plan.id.fingerprint(), this::onDropped);
    this.parcels = new Parcels(context);
    this.exchange = new PlanExchange(context, clock, book, parcels);
    this.gossip = new PlanGossip(context, clock, book, exchange, this::onLearned);
    this.dropouts = new Dropouts(context, clock, book, radius);
    this.correction = new Alarm(context, this::correct);
    this.outbid = new Alarm(context, this::publish);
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
    long wait = own == null ? 0 : own.made + CORRECTION_GAP - clock.now();
    if (wait > 0) {
      correction.within(wait);
    } else {
      correct();
    }
  }

  private void correct() {
    if (predictor.hasLeft(ownTrack(), TOLERANCE * radius)) {
      publish();
    } else if (predictor.horizon() != Spell.FOREVER) {
      outlook.horizon(predictor.horizon());
      outlook.show();
    }
  }

  private void publish() {
    Plan plan = Plan.make(self, lastVersion, predictor.forecast(Spell.FOREVER), clock);
    own = plan;
    lastVersion = plan.version;
    if (book.add(plan)) {
      gossip.spread(plan);
    }
    outlook.clear(plan.made);
    outlook.replace(self, plan.made, plan.track.gaps(plan.made));
    outlook.horizon(predictor.horizon());
    book.all().forEach(other -> match(other, plan.made));
    outlook.show();
  }

  private void onLearned(Plan plan) {
    if (plan.id.equals(self)) {
      // An earlier run of this node made it, and it would stand in for us until it expired.
      lastVersion = Math.max(lastVersion, plan.version);
      if (!outbid.isSet()) {
        long due = Math.max(clock.now(), nextOutbid);
        nextOutbid = due + OUTBID_GAP;
        outbid.within(due - clock.now());
      }
    } else {
      dropouts.forget(plan.id);
      rematch(plan, plan.made);
    }
  }

  private void onDropped(Plan plan) {
    if (!plan.id.equals(self)) {
      dropouts.forget(plan.id);
      outlook.replace(plan.id, clock.now(), List.of());
      outlook.show();
    }
  }

  private void rematch(Plan plan, long from) {
    match(plan, from);
    outlook.show();
  }

  /** Works out the meetings with a plan's maker anew, though not for times before the own plan. */
  private void match(Plan plan, long from) {
    if (own != null && !plan.id.equals(self)) {
      long since = Math.max(from, own.made);
      Track theirs = dropouts.contains(plan.id) ? Track.NONE : plan.track;
      outlook.replace(plan.id, since, Meetings.between(own.track, plan.id, theirs, radius, since));
    }
  }

  private Track ownTrack() {
    return own == null ? Track.NONE : own.track;
  }

  @Override
  public void onBeaconInterval() {
    long now = clock.now();
    if (own != null && now - own.made > LIFETIME / 2 && hasPlanAhead()) {
      publish();
    }
    book.forgetBefore(now - LIFETIME);
    dropouts.review(ownTrack(), this::rematch);
    outlook.settle();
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
    parcels.flush();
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
    super.onClose();
  }
}
