package dev.earshot.neighbors;

import dev.earshot.Encounter;
import dev.earshot.Neighbors;
import dev.earshot.Neighbors.Basis;
import dev.earshot.NodeId;
import dev.earshot.neighbors.NodeClock.Epoch;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Setting;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Answers the app's questions from intervals. The protocol thread writes; any thread reads an
 * immutable snapshot, without a lock.
 */
public final class Timeline {
  /** How far ahead a time still counts as now, since the app reads the clock apart from us. */
  private static final long NOW_TOLERANCE_NANOS =
      NodeClock.MAX_DRIFT_NANOS + 5 * NodeClock.NANOS_PER_MILLI;

  private record Snapshot(History past, List<NeighborInterval> live) {
    List<NeighborInterval> find(long from, long to) {
      List<NeighborInterval> found = new ArrayList<>();
      past.find(from, to, found::add);
      for (NeighborInterval interval : live) {
        if (interval.start() <= to && interval.end() > from) {
          found.add(interval);
        }
      }
      return found;
    }
  }

  private final NodeClock clock;
  private final long historyNanos;
  private final long lookAheadNanos;
  private final Basis pastBasis;

  /** One object for each id, however often its owner is met. */
  private final Map<NodeId, NodeId> ids = new HashMap<>();

  private History past = History.EMPTY;
  private volatile Snapshot snapshot = new Snapshot(past, List.of());

  /**
   * Creates an empty one.
   *
   * @param history how far back it answers
   * @param lookAheadNanos how far ahead it answers
   * @param pastBasis what its answers up to the present rest on
   */
  Timeline(
      Context context, NodeClock clock, Duration history, long lookAheadNanos, Basis pastBasis) {
    this.clock = clock;
    this.historyNanos = history.toNanos();
    this.lookAheadNanos = lookAheadNanos;
    this.pastBasis = pastBasis;
    context.gauge("neighbors.history", () -> snapshot.past().size());
  }

  /** Returns a provider's setting for the length of its history. */
  public static Setting<Duration> historySetting(String provider) {
    return Setting.duration(provider + ".history", "24h", "0s", "365d");
  }

  /** Adds an interval that is over. Readers see it from the next {@link #show}. */
  public void record(NeighborInterval interval) {
    if (interval.isEmpty()) {
      return;
    }
    if (ids.size() >= 2 * Limits.NODES) {
      ids.clear();
    }
    NodeId peer = interval.peer() == null ? null : ids.computeIfAbsent(interval.peer(), id -> id);
    past = past.with(new NeighborInterval(peer, interval.start(), interval.end()));
  }

  /** Replaces the intervals that may still change. */
  public void show(Collection<NeighborInterval> live) {
    snapshot = new Snapshot(past, List.copyOf(live));
  }

  /** Frees what has grown too old. */
  public void forget() {
    History rest = past.since(clock.now() - historyNanos);
    if (rest != past) {
      past = rest;
      ids.clear();
      show(snapshot.live());
    }
  }

  /** Ends every interval now, and knows nothing of later times. */
  void close() {
    long now = clock.now();
    snapshot.live().forEach(interval -> record(interval.within(0, now)));
    show(List.of(NeighborInterval.unknown(now, NeighborInterval.FOREVER)));
  }

  /** Tells whether a node time is too far ahead to count as now. */
  public boolean isFuture(long at) {
    return at > clock.now() + NOW_TOLERANCE_NANOS;
  }

  /** Returns the neighbours at a node time. */
  public Neighbors neighborsAt(long at) {
    Snapshot seen = snapshot;
    long now = clock.now();
    if (at < oldest(seen, now) || at > now + lookAheadNanos + NOW_TOLERANCE_NANOS) {
      return Neighbors.of(List.of(), Basis.UNKNOWN);
    }
    Basis basis = at > now + NOW_TOLERANCE_NANOS ? Basis.PREDICTED : pastBasis;
    List<NodeId> nodes = new ArrayList<>();
    for (NeighborInterval interval : seen.find(at, at)) {
      if (interval.peer() == null) {
        basis = Basis.UNKNOWN;
      } else {
        nodes.add(interval.peer());
      }
    }
    return Neighbors.of(nodes, basis);
  }

  List<Encounter> encounters(Instant from, Instant to) {
    Snapshot seen = snapshot;
    Epoch epoch = clock.epoch();
    long now = clock.now();
    long horizon = now + lookAheadNanos;
    long first = Math.max(epoch.toNode(from), oldest(seen, now));
    long last = Math.min(epoch.toNode(to), horizon);
    if (first > last + NOW_TOLERANCE_NANOS) {
      return List.of();
    }
    List<Encounter> found = new ArrayList<>();
    for (NeighborInterval interval : seen.find(first, last)) {
      if (interval.peer() != null) {
        long end = Math.min(interval.end(), horizon);
        found.add(
            Encounter.of(
                interval.peer(),
                epoch.toWall(interval.start()),
                epoch.toWall(end),
                end > now ? Basis.PREDICTED : pastBasis,
                interval.start() <= now && now < interval.end()));
      }
    }
    found.sort(Comparator.comparing(Encounter::start).thenComparing(Encounter::peer));
    return List.copyOf(found);
  }

  /**
   * Returns the earliest time that it answers for. Even with no history that is a second ago, since
   * the app's "now" has passed by the time it asks.
   */
  private long oldest(Snapshot seen, long now) {
    return Math.max(
        seen.past().completeFrom(), now - Math.max(historyNanos, NodeClock.NANOS_PER_SECOND));
  }
}
