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
 * Answers the app's questions from spells. The protocol thread writes; any thread reads an
 * immutable snapshot, without a lock.
 */
final class Timeline {
  /** How far ahead a time still counts as now, since the app reads the clock apart from us. */
  private static final long PRESENT = NodeClock.DRIFT + 5 * NodeClock.MILLI;

  private record Snapshot(History past, List<Spell> live) {
    List<Spell> find(long from, long to) {
      List<Spell> found = new ArrayList<>();
      past.find(from, to, found::add);
      for (Spell spell : live) {
        if (spell.start() <= to && spell.end() > from) {
          found.add(spell);
        }
      }
      return found;
    }
  }

  private final NodeClock clock;
  private final long keep;
  private final long lookAhead;
  private final Basis pastBasis;

  /** One object for each id, however often its owner is met. */
  private final Map<NodeId, NodeId> ids = new HashMap<>();

  private History past = History.EMPTY;
  private volatile Snapshot snapshot = new Snapshot(past, List.of());

  /**
   * Creates an empty one.
   *
   * @param keep how far back it answers
   * @param lookAhead how far ahead it answers, in nanoseconds
   * @param pastBasis what its answers up to the present rest on
   */
  Timeline(Context context, NodeClock clock, Duration keep, long lookAhead, Basis pastBasis) {
    this.clock = clock;
    this.keep = keep.toNanos();
    this.lookAhead = lookAhead;
    this.pastBasis = pastBasis;
    context.gauge("neighbors.history", () -> snapshot.past().size());
  }

  /** Returns a provider's setting for the length of its history. */
  static Setting<Duration> historySetting(String provider) {
    return Setting.duration(provider + ".history", "24h", "0s", "365d");
  }

  /** Adds a spell that is over. Readers see it from the next {@link #show}. */
  void record(Spell spell) {
    if (spell.isEmpty()) {
      return;
    }
    if (ids.size() >= 2 * Limits.NODES) {
      ids.clear();
    }
    NodeId peer = spell.peer() == null ? null : ids.computeIfAbsent(spell.peer(), id -> id);
    past = past.with(new Spell(peer, spell.start(), spell.end()));
  }

  /** Replaces the spells that may still change. */
  void show(Collection<Spell> live) {
    snapshot = new Snapshot(past, List.copyOf(live));
  }

  /** Frees what has grown too old. */
  void forget() {
    History rest = past.since(clock.now() - keep);
    if (rest != past) {
      past = rest;
      ids.clear();
      show(snapshot.live());
    }
  }

  /** Ends every spell now, and knows nothing of later times. */
  void close() {
    long now = clock.now();
    snapshot.live().forEach(spell -> record(spell.within(0, now)));
    show(List.of(Spell.blind(now, Spell.FOREVER)));
  }

  Neighbors neighborsAt(Instant time) {
    Snapshot seen = snapshot;
    long at = clock.epoch().toNode(time);
    long now = clock.now();
    if (at < oldest(seen, now) || at > now + lookAhead + PRESENT) {
      return Neighbors.of(List.of(), Basis.UNKNOWN);
    }
    Basis basis = at > now + PRESENT ? Basis.PREDICTED : pastBasis;
    List<NodeId> nodes = new ArrayList<>();
    for (Spell spell : seen.find(at, at)) {
      if (spell.peer() == null) {
        basis = Basis.UNKNOWN;
      } else {
        nodes.add(spell.peer());
      }
    }
    return Neighbors.of(nodes, basis);
  }

  List<Encounter> encounters(Instant from, Instant to) {
    Snapshot seen = snapshot;
    Epoch epoch = clock.epoch();
    long now = clock.now();
    long horizon = now + lookAhead;
    long first = Math.max(epoch.toNode(from), oldest(seen, now));
    long last = Math.min(epoch.toNode(to), horizon);
    if (first > last + PRESENT) {
      return List.of();
    }
    List<Encounter> found = new ArrayList<>();
    for (Spell spell : seen.find(first, last)) {
      if (spell.peer() != null) {
        long end = Math.min(spell.end(), horizon);
        found.add(
            Encounter.of(
                spell.peer(),
                epoch.toWall(spell.start()),
                epoch.toWall(end),
                end > now ? Basis.PREDICTED : pastBasis,
                spell.start() <= now && now < spell.end()));
      }
    }
    found.sort(Comparator.comparing(Encounter::start).thenComparing(Encounter::peer));
    return List.copyOf(found);
  }

  /** Returns the first time that it can speak for. The present takes the app a moment to ask. */
  private long oldest(Snapshot seen, long now) {
    return Math.max(seen.past().wholeFrom(), now - Math.max(keep, NodeClock.SECOND));
  }
}
