package dev.earshot.neighbors.vmn;

import dev.earshot.Neighbors;
import dev.earshot.Neighbors.Basis;
import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.Waypoint;
import dev.earshot.neighbors.NeighborDetector;
import dev.earshot.neighbors.NeighborInterval;
import dev.earshot.neighbors.NodeClock;
import dev.earshot.neighbors.plan.Chances;
import dev.earshot.neighbors.plan.Fix;
import dev.earshot.neighbors.plan.Fragmenter;
import dev.earshot.neighbors.plan.Fragmenter.Part;
import dev.earshot.neighbors.plan.OpenIntervals;
import dev.earshot.neighbors.plan.Plan;
import dev.earshot.neighbors.plan.PlanExchange;
import dev.earshot.neighbors.plan.PlanTable;
import dev.earshot.neighbors.plan.Predictor;
import dev.earshot.neighbors.plan.Track;
import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Link;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The time-limited neighbour detector of Bostanipour and Garbinato. Once a round, as the virtual
 * mobile node passes, each node submits its plan (Algorithm 1) and gets back its neighbours by the
 * plans of the round before (Algorithm 2, run by whichever {@link Replica} is first). Unless the
 * mode is exact, the {@link Carrier} answers for the times that no complete map covers.
 *
 * <pre>
 * SUBMIT  3, a {@link Plan} in fragments; the tag is its age in milliseconds
 * MAP     4, a {@link NeighborMap} in fragments; the tag is the upper 63 bits of that plan's hash
 * </pre>
 */
final class Vmn extends NeighborDetector {
  private static final int SUBMIT = 3;
  private static final int MAP = 4;

  /** The ticks after which an unanswered plan is submitted again. */
  private static final int RETRY_TICKS = 2;

  /** The settings, checked. */
  record Setup(
      boolean exact,
      ScanPath path,
      double radius,
      Duration future,
      Duration predict,
      Duration history,
      String shape) {}

  private final NodeId self;
  private final Setup setup;
  private final ScanPath path;
  private final Predictor predictor;
  private final OpenIntervals open;
  private final PlanTable table;
  private final Fragmenter fragmenter;
  private final PlanExchange exchange;
  private final Replica replica;
  private final Chances chances;
  private final Carrier carrier;
  private final Alarm ticker;

  /** The answers that this replica will give unless another is first, by their tags. */
  private final Map<Long, Subscription> answers = new HashMap<>();

  private Track track = Track.NONE;
  private long round = Long.MIN_VALUE;
  private @Nullable Plan submitted;
  private boolean answered;
  private long nextSubmit;

  /**
   * The end of the last complete map. A map that is not complete does not replace what that said.
   */
  private long completeUntil;

  private boolean lastMapComplete;
  private boolean rerouted;

  Vmn(Context context, Setup setup) {
    super(context, setup.history(), setup.future().toNanos(), Basis.PREDICTED);
    this.self = context.self().id();
    this.setup = setup;
    this.path = setup.path();
    this.predictor = new Predictor(clock, setup.predict().toNanos());
    this.open = new OpenIntervals(timeline, clock, self);
    this.table = new PlanTable(context, plan -> slot(plan.id, roundOf(plan)), plan -> {});
    this.fragmenter = new Fragmenter(context);
    this.exchange = new PlanExchange(context, clock, table, fragmenter, PlanExchange.ASK);
    this.replica = new Replica(context, clock, table, exchange, path.tick());
    this.chances = new Chances(clock, self, setup.radius(), predictor);
    this.carrier = new Carrier(context, clock, setup, chances);
    this.ticker = new Alarm(context, this::tick);
    context.gauge("neighbors.plans", table::size);
  }

  @Override
  protected Neighbors answerFor(long time) {
    return chances.addTo(super.answerFor(time), time);
  }

  @Override
  public String shape() {
    return setup.shape();
  }

  @Override
  public void planRoute(List<Waypoint> route) {
    rerouted |= predictor.plan(route);
    relocate();
  }

  @Override
  public void reportPosition(Waypoint position) {
    predictor.report(position);
    if (!predictor.isOnRoute()) {
      relocate();
    }
  }

  private void relocate() {
    track = Track.of(predictor.forecast(NeighborInterval.FOREVER));
    ticker.within(path.tick());
  }

  private void tick() {
    advanceRound();
    double distance = distance();
    if (distance <= path.replicaRadius()) {
      replica.tick(round);
    } else {
      replica.resign();
    }
    if (distance <= path.reach() && !answered && clock.now() >= nextSubmit) {
      submit();
    }
    if (track.size() > 0 && clock.now() < track.end()) {
      long approach =
          Math.min(NodeClock.NANOS_PER_SECOND, path.timeToClose(distance - path.reach()));
      ticker.within(Math.max(path.tick(), approach));
    }
  }

  /** Begins a new round when it is due. The last round's plans are now the previous ones. */
  private void advanceRound() {
    long due = path.round(Math.max(0, clock.wallMillis()));
    if (due != round) {
      if (due != round + 1) {
        replica.resign();
      }
      round = due;
      submitted = null;
      answered = false;
      table.forgetBefore(startOf(round - 1));
    }
  }

  /** Returns the metres to the virtual node: infinite if this node does not know where it is. */
  private double distance() {
    long now = clock.now();
    return isLocated(now)
        ? track.at(now).distanceTo(path.at(clock.wallMillis()))
        : Double.POSITIVE_INFINITY;
  }

  private boolean isLocated(long time) {
    return track.covers(time) && time < predictor.horizon();
  }

  /** Makes this round's plan, or a newer one in its place. */
  private Plan makePlan(List<Fix> fixes) {
    Plan plan = Plan.make(self, -1, fixes, clock);
    submitted = plan;
    rerouted = false;
    table.add(plan);
    carrier.addOwn(plan);
    return plan;
  }

  private List<Fix> forecast() {
    return predictor.forecast(clock.now() + setup.predict().toNanos());
  }

  private void submit() {
    Plan plan = submitted == null ? makePlan(forecast()) : submitted;
    nextSubmit = clock.now() + RETRY_TICKS * path.tick();
    if (!context.links().isEmpty()) {
      exchange.send(SUBMIT, plan);
    }
    if (replica.isActive()) {
      adopt(mapFor(self));
    }
  }

  @Override
  public void onFrame(Link from, ByteBuffer frame) {
    advanceRound();
    switch (Wire.getByte(frame)) {
      case PlanExchange.PLAN -> receive(Part.read(frame));
      case PlanExchange.ASK -> exchange.answer(frame);
      case Carrier.CARRIED_ASK -> carrier.onAsk(frame);
      case Replica.HELLO -> {
        double distance = distance();
        if (distance <= path.reach()) {
          replica.onHello(from, frame, round, distance <= path.replicaRadius());
        }
      }
      case SUBMIT -> onSubmit(Part.read(frame));
      case MAP -> onMap(Part.read(frame));
      default -> throw new MalformedFrameException("unknown type");
    }
  }

  private void receive(Part part) {
    exchange.receive(part);
    carrier.onPart(part);
  }

  private void onSubmit(Part part) {
    receive(part);
    Plan plan = table.withHash(part.hash());
    if (plan != null && replica.isActive() && !answers.containsKey(tagOf(plan))) {
      long wait = context.random().nextLong(path.tick());
      answers.put(tagOf(plan), context.after(wait, () -> answer(plan)));
    }
  }

  private void answer(Plan plan) {
    answers.remove(tagOf(plan));
    advanceRound();
    if (replica.isActive() && roundOf(plan) == round) {
      fragmenter.sendTo(MAP, mapFor(plan.id).write(startOf(round)), tagOf(plan));
    }
  }

  private NeighborMap mapFor(NodeId asker) {
    Plan own = table.inSlot(slot(asker, round - 1));
    if (own == null) {
      return NeighborMap.NOTHING;
    }
    List<Plan> previous = table.all().stream().filter(plan -> roundOf(plan) == round - 1).toList();
    return NeighborMap.match(own, previous, setup.radius(), period(), replica.hasAllOf(round - 1));
  }

  private void onMap(Part part) {
    Subscription own = answers.remove(part.tag());
    if (own != null) {
      own.close();
    }
    if (submitted != null && !answered && part.tag() == tagOf(submitted)) {
      byte[] body = fragmenter.join(part);
      if (body.length > 0) {
        adopt(NeighborMap.read(body, period()));
      }
    }
  }

  /** Takes this round's map. Unlike in the paper it replaces the last, since plans do change. */
  private void adopt(NeighborMap map) {
    answered = true;
    lastMapComplete = map.complete();
    if (!map.complete() && (map.intervals().isEmpty() || !setup.exact())) {
      return;
    }
    NeighborInterval period = period();
    Map<NodeId, List<NeighborInterval>> intervals = new LinkedHashMap<>(map.intervals());
    List<NeighborInterval> unknown =
        new ArrayList<>(map.complete() ? intervals.getOrDefault(self, List.of()) : List.of());
    NeighborInterval.append(
        unknown,
        NeighborInterval.unknown(
            map.complete() ? period.end() : period.start(), NeighborInterval.FOREVER));
    intervals.put(self, unknown);
    open.replaceAll(
        map.complete() ? period.start() : Math.max(period.start(), completeUntil), intervals);
    open.show();
    if (map.complete()) {
      completeUntil = period.end();
    }
  }

  /** Returns the time that all plans of the previous round cover, whenever in it they were made. */
  private NeighborInterval period() {
    return NeighborInterval.unknown(startOf(round), startOf(round - 1) + setup.predict().toNanos());
  }

  private long startOf(long number) {
    return clock.atWallMillis(path.startOf(number));
  }

  private long roundOf(Plan plan) {
    return path.round(plan.version);
  }

  private static long slot(NodeId id, long round) {
    return Hashes.of(id.fingerprint(), round);
  }

  private static long tagOf(Plan plan) {
    return plan.hash >>> 1;
  }

  @Override
  public void onBeaconInterval() {
    advanceRound();
    long now = clock.now();
    boolean served = lastMapComplete && completeUntil >= now + setup.future().toNanos();
    carrier.update(!setup.exact() && !served);
    if (carrier.isCarrying()) {
      renewPlan(now);
      answerFromCarried(Math.max(now, completeUntil));
    }
    chances.review(carrier::isCurrent);
    open.settle();
  }

  /**
   * Hands the carriers a plan once a round, and when the last one has failed. Outside the region,
   * where the virtual node would not come, the node keeps its position to itself.
   */
  private void renewPlan(long now) {
    Plan last = carrier.own();
    if (isLocated(now) && path.serves(track.at(now))) {
      double tolerance = Predictor.TOLERANCE_SHARE * setup.radius();
      if (last == null
          || rerouted
          || now - last.made >= path.scanNanos()
          || predictor.deviatesFrom(last.track, tolerance, 0)) {
        makePlan(forecast());
      }
    } else if (rerouted && hasPlanOut()) {
      makePlan(List.of());
    }
  }

  private boolean hasPlanOut() {
    Plan last = carrier.own();
    return last != null && last.track.covers(clock.now());
  }

  private void answerFromCarried(long from) {
    if (carrier.hasChanged()) {
      open.replaceAll(from, carrier.meetings(from));
    }
    open.replace(self, from, carrier.unknown(from));
    open.show();
  }

  @Override
  public void writeBeacon(ByteBuffer out) {
    carrier.writeBeacon(out);
  }

  @Override
  public void onBeacon(Link from, ByteBuffer part) {
    carrier.onBeacon(from, part);
  }

  @Override
  public void onWritable() {
    fragmenter.flush();
    carrier.onWritable();
  }

  @Override
  public void onClose() {
    if (carrier.isCarrying() && hasPlanOut()) {
      exchange.send(PlanExchange.PLAN, Plan.make(self, -1, List.of(), clock));
    }
    chances.close();
    super.onClose();
  }
}
