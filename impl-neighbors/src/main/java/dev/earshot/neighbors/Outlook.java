package dev.earshot.neighbors;

import dev.earshot.NodeId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The spells that news can still change, by the node that they come from. Once a spell has been
 * over for a minute, it goes into the timeline's history.
 */
final class Outlook {
  /** How late news may be and still correct the past. */
  private static final long OPEN = 60 * NodeClock.SECOND;

  private final Timeline timeline;
  private final NodeClock clock;
  private final NodeId self;
  private final Map<NodeId, List<Spell>> spells = new LinkedHashMap<>();
  private long horizon = Spell.FOREVER;

  /** Creates one that is blind at all times. */
  Outlook(Timeline timeline, NodeClock clock, NodeId self) {
    this.timeline = timeline;
    this.clock = clock;
    this.self = self;
    replace(self, 0, Track.NONE.gaps(0));
    show();
  }

  /** Replaces what one node gave from a time on, with spells in rising order. */
  void replace(NodeId source, long from, List<Spell> fresh) {
    long cut = Math.max(from, clock.now() - OPEN);
    List<Spell> joined = new ArrayList<>();
    spells.getOrDefault(source, List.of()).forEach(old -> Spell.append(joined, old.within(0, cut)));
    fresh.forEach(spell -> Spell.append(joined, spell.within(cut, Spell.FOREVER)));
    if (joined.isEmpty()) {
      spells.remove(source);
    } else {
      spells.put(source, joined);
    }
  }

  /** Drops all that is said from a time on, and lifts the horizon. What lay past it stays blind. */
  void clear(long from) {
    long cut = Math.min(from, horizon);
    spells.replaceAll(
        (source, old) -> {
          List<Spell> kept = new ArrayList<>();
          old.forEach(spell -> Spell.append(kept, spell.within(0, cut)));
          return kept;
        });
    Spell.append(spells.computeIfAbsent(self, id -> new ArrayList<>()), Spell.blind(cut, from));
    horizon = Spell.FOREVER;
  }

  /** Sets the time from which it is blind, whatever its spells say. */
  void horizon(long time) {
    horizon = time;
  }

  /** Replaces all that is said from a time on. */
  void replaceAll(long from, Map<NodeId, List<Spell>> fresh) {
    Set<NodeId> sources = new LinkedHashSet<>(spells.keySet());
    sources.addAll(fresh.keySet());
    sources.forEach(source -> replace(source, from, fresh.getOrDefault(source, List.of())));
  }

  /** Moves old spells into the history. */
  void settle() {
    long closed = clock.now() - OPEN;
    boolean moved = false;
    for (List<Spell> list : spells.values()) {
      while (!list.isEmpty() && list.get(0).end() < closed) {
        timeline.record(list.remove(0).within(0, horizon));
        moved = true;
      }
    }
    spells.values().removeIf(List::isEmpty);
    if (moved) {
      show();
    }
    timeline.forget();
  }

  /** Lets readers see the changes. */
  void show() {
    List<Spell> live = new ArrayList<>();
    for (List<Spell> list : spells.values()) {
      list.forEach(spell -> Spell.append(live, spell.within(0, horizon)));
    }
    Spell.append(live, Spell.blind(horizon, Spell.FOREVER));
    timeline.show(live);
  }
}
