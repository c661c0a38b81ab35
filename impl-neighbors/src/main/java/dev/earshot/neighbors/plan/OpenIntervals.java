package dev.earshot.neighbors.plan;

import dev.earshot.NodeId;
import dev.earshot.neighbors.NeighborInterval;
import dev.earshot.neighbors.NodeClock;
import dev.earshot.neighbors.Timeline;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The intervals that a new plan can still change, by the node that they come from. Once an interval
 * has been over for a minute, it goes into the timeline's history.
 */
public final class OpenIntervals {
  /** How late a plan may arrive and still correct the past. */
  private static final long REVISABLE_NANOS = 60 * NodeClock.NANOS_PER_SECOND;

  private final Timeline timeline;
  private final NodeClock clock;
  private final NodeId self;
  private final Map<NodeId, List<NeighborInterval>> intervals = new LinkedHashMap<>();
  private long horizon = NeighborInterval.FOREVER;

  /** Creates one in which the neighbours are unknown at all times. */
  public OpenIntervals(Timeline timeline, NodeClock clock, NodeId self) {
    this.timeline = timeline;
    this.clock = clock;
    this.self = self;
    replace(self, 0, Track.NONE.gaps(0));
    show();
  }

  /** Replaces what one node gave from a time on, with intervals in rising order. */
  public void replace(NodeId source, long from, List<NeighborInterval> fresh) {
    long cut = Math.max(from, clock.now() - REVISABLE_NANOS);
    List<NeighborInterval> joined = new ArrayList<>();
    intervals
        .getOrDefault(source, List.of())
        .forEach(old -> NeighborInterval.append(joined, old.within(0, cut)));
    fresh.forEach(
        interval ->
            NeighborInterval.append(joined, interval.within(cut, NeighborInterval.FOREVER)));
    if (joined.isEmpty()) {
      intervals.remove(source);
    } else {
      intervals.put(source, joined);
    }
  }

  /**
   * Drops all intervals from a time on, and removes the horizon. The time between the old horizon
   * and that time stays unknown.
   */
  public void clear(long from) {
    long cut = Math.min(from, horizon);
    intervals.replaceAll(
        (source, old) -> {
          List<NeighborInterval> kept = new ArrayList<>();
          old.forEach(interval -> NeighborInterval.append(kept, interval.within(0, cut)));
          return kept;
        });
    NeighborInterval.append(
        intervals.computeIfAbsent(self, id -> new ArrayList<>()),
        NeighborInterval.unknown(cut, from));
    horizon = NeighborInterval.FOREVER;
  }

  /** Sets the time from which the neighbours are unknown, whatever the intervals say. */
  public void horizon(long time) {
    horizon = time;
  }

  /** Replaces all intervals from a time on. */
  public void replaceAll(long from, Map<NodeId, List<NeighborInterval>> fresh) {
    Set<NodeId> sources = new LinkedHashSet<>(intervals.keySet());
    sources.addAll(fresh.keySet());
    sources.forEach(source -> replace(source, from, fresh.getOrDefault(source, List.of())));
  }

  /** Moves old intervals into the history. */
  public void settle() {
    long closed = clock.now() - REVISABLE_NANOS;
    boolean moved = false;
    for (List<NeighborInterval> list : intervals.values()) {
      while (!list.isEmpty() && list.get(0).end() < closed) {
        timeline.record(list.remove(0).within(0, horizon));
        moved = true;
      }
    }
    intervals.values().removeIf(List::isEmpty);
    if (moved) {
      show();
    }
    timeline.forget();
  }

  /** Lets readers see the changes. */
  public void show() {
    List<NeighborInterval> live = new ArrayList<>();
    for (List<NeighborInterval> list : intervals.values()) {
      list.forEach(interval -> NeighborInterval.append(live, interval.within(0, horizon)));
    }
    NeighborInterval.append(live, NeighborInterval.unknown(horizon, NeighborInterval.FOREVER));
    timeline.show(live);
  }
}
