package dev.earshot.neighbors;

import dev.earshot.Neighbors.Basis;
import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.Waypoint;
import dev.earshot.neighbors.Parcels.Part;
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
 * mobile node passes, each node hands in its plan (Algorithm 1) and gets back its neighbours by the
 * plans of the round before (Algorithm 2, run by whichever {@link Replica} is first).
 *
 * <pre>
 * SUBMIT  3, a {@link Plan} in {@link Parcels}; the note is its age in milliseconds
 * MAP     4, a {@link NeighborMap} in parcels; the note is the upper 63 bits of that plan's stamp
 * </pre>
 */
final class Vmn extends Detector {
  private static final int SUBMIT = 3;
  private static final int MAP = 4;

  /** The ticks after which an unanswered plan is handed in again. */
  private static final int RETRY = 2;

  /** The settings, checked. */
  record Setup(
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
  private final Outlook outlook;
  private final PlanBook book;
  private final Parcels parcels;
  private final PlanExchange exchange;
  private final Replica replica;
  private final Alarm ticker;

  /** The answers that this replica will give unless another is first, by their notes. */
  private final Map<Long, Subscription> answers = new HashMap<>();

  private Track track = Track.NONE;
  private long round = Long.MIN_VALUE;
  private @Nullable Plan submitted;
  private boolean answered;
  private long nextSubmit;

  /** The end of the last whole map. A map that is not whole does not replace what that said. */
  private long sureUntil;

  Vmn(Context context, Setup setup) {
    super(context, setup.history(), setup.future().toNanos(), Basis.PREDICTED);
    this.self = context.self().id();
    this.setup = setup;
    this.path = setup.path();
    this.predictor = new Predictor(clock, setup.predict().toNanos());
    this.outlook = new Outlook(timeline, clock, self);
    this.book = new PlanBook(context, plan -> slot(plan.id, roundOf(plan)), plan -> {});
    this.parcels = new Parcels(context);
    this.exchange = new PlanExchange(context, clock, book, parcels);
    this.replica = new Replica(context, clock, book, exchange, path.tick());
    this.ticker = new Alarm(context, this::tick);
  }

  @Override
  public String shape() {
    return setup.shape();
  }

  @Override
  public void planRoute(List<Waypoint> route) {
    predictor.plan(route);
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
    track = Track.of(predictor.forecast(Spell.FOREVER));
    ticker.within(path.tick());
  }

  private void tick() {
    keepTime();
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
      long approach = Math.min(NodeClock.SECOND, path.timeToClose(distance - path.reach()));
      ticker.within(Math.max(path.tick(), approach));
    }
  }

  /** Begins a new round when it is due. The last round's plans are now the previous ones. */
  private void keepTime() {
    long due = path.round(Math.max(0, clock.wallMillis()));
    if (due != round) {
      if (due != round + 1) {
        replica.resign();
      }
      round = due;
      submitted = null;
      answered = false;
      book.forgetBefore(startOf(round - 1));
    }
  }

  /** Returns the metres to the virtual node: infinite if this node does not know where it is. */
  private double distance() {
    long now = clock.now();
    return track.covers(now) && now < predictor.horizon()
        ? track.at(now).distanceTo(path.at(clock.wallMillis()))
        : Double.POSITIVE_INFINITY;
  }

  private void submit() {
    Plan plan = submitted;
    if (plan == null) {
      List<Fix> fixes = predictor.forecast(clock.now() + setup.predict().toNanos());
      plan = Plan.make(self, -1, fixes, clock);
      submitted = plan;
      book.add(plan);
    }
    nextSubmit = clock.now() + RETRY * path.tick();
    if (!context.links().isEmpty()) {
      exchange.send(SUBMIT, plan);
    }
    if (replica.isActive()) {
      adopt(mapFor(self));
    }
  }

  @Override
  public void onFrame(Link from, ByteBuffer frame) {
    keepTime();
    switch (Wire.getByte(frame)) {
      case PlanExchange.PLAN -> exchange.receive(Part.read(frame));
      case PlanExchange.ASK -> exchange.answer(frame);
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

  private void onSubmit(Part part) {
    exchange.receive(part);
    Plan plan = book.withStamp(part.label());
    if (plan != null && replica.isActive() && !answers.containsKey(noteOf(plan))) {
      long wait = context.random().nextLong(path.tick());
      answers.put(noteOf(plan), context.after(wait, () -> answer(plan)));
    }
  }

  private void answer(Plan plan) {
    answers.remove(noteOf(plan));
    keepTime();
    if (replica.isActive() && roundOf(plan) == round) {
      parcels.sendTo(MAP, mapFor(plan.id).write(startOf(round)), noteOf(plan));
    }
  }

  private NeighborMap mapFor(NodeId asker) {
    Plan own = book.inSlot(slot(asker, round - 1));
    if (own == null) {
      return NeighborMap.NOTHING;
    }
    List<Plan> previous = book.all().stream().filter(plan -> roundOf(plan) == round - 1).toList();
    return NeighborMap.match(own, previous, setup.radius(), period(), replica.hasAllOf(round - 1));
  }

  private void onMap(Part part) {
    Subscription rival = answers.remove(part.note());
    if (rival != null) {
      rival.close();
    }
    if (submitted != null && !answered && part.note() == noteOf(submitted)) {
      byte[] body = parcels.join(part);
      if (body.length > 0) {
        adopt(NeighborMap.read(body, period()));
      }
    }
  }

  /** Takes this round's map. Unlike in the paper it replaces the last, since plans do change. */
  private void adopt(NeighborMap map) {
    answered = true;
    if (!map.whole() && map.spells().isEmpty()) {
      return;
    }
    Spell period = period();
    Map<NodeId, List<Spell>> spells = new LinkedHashMap<>(map.spells());
    List<Spell> blind =
        new ArrayList<>(map.whole() ? spells.getOrDefault(self, List.of()) : List.of());
    Spell.append(blind, Spell.blind(map.whole() ? period.end() : period.start(), Spell.FOREVER));
    spells.put(self, blind);
    outlook.replaceAll(map.whole() ? period.start() : Math.max(period.start(), sureUntil), spells);
    outlook.show();
    if (map.whole()) {
      sureUntil = period.end();
    }
  }

  /** Returns the time that all plans of the previous round cover, whenever in it they were made. */
  private Spell period() {
    return Spell.blind(startOf(round), startOf(round - 1) + setup.predict().toNanos());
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

  private static long noteOf(Plan plan) {
    return plan.stamp >>> 1;
  }

  @Override
  public void onBeaconInterval() {
    keepTime();
    outlook.settle();
  }

  @Override
  public void onWritable() {
    parcels.flush();
  }
}
