package dev.earshot.neighbors.radio;

import dev.earshot.Neighbors;
import dev.earshot.Neighbors.Basis;
import dev.earshot.NodeId;
import dev.earshot.neighbors.Timeline;
import dev.earshot.neighbors.radio.LinkModel.Trial;
import dev.earshot.spi.Context;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/**
 * Forecasts the neighbours from the node's own past. It has a {@link LinkModel} for each of a row
 * of horizons that double. Now and then it puts a sample of the records aside, and when a horizon
 * has passed, that horizon's model learns from what the timeline has observed.
 */
final class Forecaster {
  /** The shortest horizon, which is also the time between two samples. */
  private static final int STEP_BEACONS = 4;

  /** The longest horizon is then 9 hours, at the default beacon interval. */
  private static final int HORIZONS = 13;

  private static final int SAMPLES_A_HORIZON = 4;

  /** Little changes for a peer that has been gone for so many steps. */
  private static final int LONG_GONE_STEPS = 64;

  /** So it is in only one sample of so many, which saves a node that is alone most of its work. */
  private static final int LONG_GONE_EVERY = 16;

  /** A forecast needs this many times as much past, or too few like it have been checked. */
  private static final int PAST_PER_FUTURE = 3;

  /** A stranger cannot be named, so it must not be more likely than not. */
  private static final double MAX_STRANGER_CHANCE = 0.49;

  private final Context context;
  private final NodeId self;
  private final Timeline timeline;
  private final PeerRecords records;
  private final long historyNanos;
  private final long stepNanos;

  /** For each horizon, the samples whose outcome is yet to come. */
  private final List<Deque<Trial>> waiting = new ArrayList<>();

  /** The models by their horizons. It is empty until the first sample. */
  private volatile List<LinkModel> models = List.of();

  private final AtomicLong pausedNanos = new AtomicLong();
  private volatile boolean closed;
  private long beacons;

  Forecaster(Context context, Timeline timeline, PeerRecords records, long historyNanos) {
    this.context = context;
    this.self = context.self().id();
    this.timeline = timeline;
    this.records = records;
    this.historyNanos = historyNanos;
    this.stepNanos = STEP_BEACONS * context.beaconInterval().toNanos();
  }

  void onPause(long nanos) {
    pausedNanos.addAndGet(nanos);
  }

  void close() {
    closed = true;
  }

  void onBeaconInterval(long now) {
    if (++beacons % STEP_BEACONS != 0) {
      return;
    }
    long step = beacons / STEP_BEACONS - 1;
    List<PeerRecord> sample = records.sample();
    if (step % LONG_GONE_EVERY != 0) {
      sample.removeIf(peer -> !peer.linked() && now - peer.since() > LONG_GONE_STEPS * stepNanos);
    }
    List<LinkModel> next = new ArrayList<>();
    for (int level = 0; level < HORIZONS; level++) {
      if (waiting.size() == level) {
        waiting.add(new ArrayDeque<>(SAMPLES_A_HORIZON + 2));
      }
      Deque<Trial> samples = waiting.get(level);
      LinkModel model = learn(model(models, level), samples, now);
      next.add(model);
      long steps = Math.max(1, (1 << level) / SAMPLES_A_HORIZON);
      if (!sample.isEmpty() && step % steps == 0) {
        samples.add(model.trial(sample, now));
      }
    }
    models = next;
  }

  /** It waits for one step more than the horizon, since a lost link's end is known only later. */
  private LinkModel learn(LinkModel before, Deque<Trial> samples, long now) {
    LinkModel model = before;
    while (!samples.isEmpty() && samples.element().time + model.horizon() + stepNanos <= now) {
      Trial sample = samples.remove();
      Neighbors outcome = timeline.neighborsAt(sample.time + model.horizon());
      if (outcome.basis() == Basis.OBSERVED) {
        model = model.learn(sample, outcome.nodes());
      }
    }
    return model;
  }

  private LinkModel model(List<LinkModel> all, int level) {
    return all.isEmpty() ? LinkModel.untrained(stepNanos << level) : all.get(level);
  }

  /** Returns the answer for a time to come. Any thread may call it. */
  Neighbors forecast(long now, long time) {
    long ahead = Math.max(1, time - now);
    long watched = Math.max(1, now - pausedNanos.get());
    long past = Math.min(watched, historyNanos);
    if (closed || ahead > Math.min(past / PAST_PER_FUTURE, stepNanos << (HORIZONS - 1))) {
      return Neighbors.of(List.of(), Basis.UNKNOWN);
    }
    Blend blend = blendFor(ahead);
    Map<NodeId, Double> chances = new HashMap<>();
    List<NodeId> likely = new ArrayList<>();
    double metAgain = 0;
    double together = 0;
    for (PeerRecord peer : records.all()) {
      metAgain += peer.meetings() > 1 ? 1 : 0;
      together += peer.together() + (peer.linked() ? Math.max(0, now - peer.since()) : 0);
      double chance = blend.chance(peer, now);
      chances.put(peer.id(), chance);
      if (chance >= 0.5) {
        likely.add(peer.id());
      }
    }
    chances.put(self, 0.0);
    // A stranger is like a peer that has been away all along. It is no likelier than the average
    // known peer, and as likely only in a crowd that mixes: newcomers turn up, and peers return.
    double average = together / watched / chances.size();
    double newcomers = (double) records.newcomers() * ahead / watched;
    double mixing = Math.min(newcomers, metAgain / chances.size());
    double absent = blend.chance(PeerRecord.stranger(self, now - past), now);
    double stranger = Math.min(MAX_STRANGER_CHANCE, Math.min(mixing * average, absent));
    Predicate<NodeId> present = context.presenceSnapshot();
    return Neighbors.of(likely, Basis.PREDICTED)
        .withChances(
            peer -> {
              Double known = chances.get(peer);
              return known != null ? known : present.test(peer) ? stranger : 0;
            });
  }

  private Blend blendFor(long ahead) {
    List<LinkModel> all = models;
    double steps = (double) ahead / stepNanos;
    double level = Math.max(0, Math.log(steps) / Math.log(2));
    int lower = Math.min(HORIZONS - 2, (int) level);
    return new Blend(model(all, lower), model(all, lower + 1), level - lower, Math.min(1, steps));
  }

  /**
   * The two models between whose horizons a time lies.
   *
   * @param share how much the farther one counts
   * @param reach the time ahead as a share of the shortest horizon, and 1 at most. The present
   *     counts for the rest
   */
  private record Blend(LinkModel nearer, LinkModel farther, double share, double reach) {
    double chance(PeerRecord peer, long now) {
      double logOdds = (1 - share) * nearer.logOdds(peer, now) + share * farther.logOdds(peer, now);
      double present = peer.linked() ? 1 : 0;
      return present + reach * (LogisticRegression.chance(logOdds) - present);
    }
  }
}
