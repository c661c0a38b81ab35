package dev.earshot.neighbors.plan;

import dev.earshot.NodeId;
import dev.earshot.neighbors.plan.PlanErrors.Kind;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Measures how plans err, by holding what a node foretold against where it later says it is. */
final class PlanChecker {
  /** The most nodes whose plans are checked. They stand for the others. */
  private static final int MAX_NODES = 256;

  /** The most points kept of a track that waits to be checked. */
  private static final int MAX_POINTS = 64;

  /** The share of its lead after which a check is due. It is under 1 since timers jitter. */
  private static final double DUE_SHARE = 0.95;

  private record Promise(Track track, Kind kind, long from, Point centre) {}

  /** For each node, the promise that waits at each level. */
  private final Map<NodeId, @Nullable Promise[]> promises = new HashMap<>();

  private volatile PlanErrors errors = PlanErrors.NONE;

  /** Safe from any thread. */
  PlanErrors errors() {
    return errors;
  }

  /**
   * Notes that a node was on that track at that time, and expected to stay on it, in a crowd with
   * that centre.
   */
  void observe(NodeId id, Track track, Kind kind, long time, Point centre) {
    if (!track.covers(time) || (promises.size() == MAX_NODES && !promises.containsKey(id))) {
      return;
    }
    @Nullable Promise[] waiting =
        promises.computeIfAbsent(id, unused -> new Promise[PlanErrors.LEVELS]);
    for (int level = 0; level < waiting.length; level++) {
      long lead = PlanErrors.SHORTEST_LEAD_NANOS << level;
      Promise old = waiting[level];
      if (old != null && time - old.from() < DUE_SHARE * lead) {
        continue;
      }
      if (old != null && time - old.from() < 2 * DUE_SHARE * lead && old.track().covers(time)) {
        Displacement foretold = Displacement.of(old.track(), old.from(), time, old.centre());
        errors = errors.with(old.kind(), level, foretold, track.at(time));
      }
      waiting[level] = new Promise(track.from(time, MAX_POINTS), kind, time, centre);
    }
  }

  void forget(NodeId id) {
    promises.remove(id);
  }
}
