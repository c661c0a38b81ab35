package dev.earshot.neighbors;

import dev.earshot.Neighbors.Basis;
import dev.earshot.NodeId;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.spi.Origin;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;

/** Takes the two-way links for the neighbours, and remembers them. It sends nothing. */
final class Radio extends Detector {
  /** The beacon intervals without a turn after which the node must have been paused. */
  private static final int PAUSE = 3;

  /** A spell that goes on. A neighbour that restarts has two links for a moment. */
  private static final class Visit {
    final Spell spell;
    int links;
    long heardUntil;

    Visit(Spell spell) {
      this.spell = spell;
    }
  }

  private final Map<NodeId, Visit> visits = new LinkedHashMap<>();
  private long lastTurn = -1;

  Radio(Context context, Duration history) {
    super(context, history, 0, Basis.OBSERVED);
  }

  @Override
  public void onLinkUp(Link link) {
    Origin peer = link.peer();
    if (peer != null) {
      Spell spell = new Spell(peer.id(), clock.now(), Spell.FOREVER);
      visits.computeIfAbsent(peer.id(), id -> new Visit(spell)).links++;
      show();
    }
  }

  @Override
  public void onLinkDown(Link link, Link.End end) {
    Origin peer = link.peer();
    Visit visit = peer == null ? null : visits.get(peer.id());
    if (visit == null) {
      return;
    }
    // The spell ends when the first missing beacon was due, not when the probing gave up.
    long due = clock.of(link.lastHeardNanos()) + context.beaconInterval().toNanos();
    visit.heardUntil = Math.max(visit.heardUntil, Math.min(due, clock.now()));
    if (--visit.links == 0) {
      visits.remove(visit.spell.peer());
      timeline.record(visit.spell.within(0, visit.heardUntil));
      show();
    }
  }

  @Override
  public void onBeaconInterval() {
    long now = clock.now();
    long interval = context.beaconInterval().toNanos();
    if (lastTurn >= 0 && now - lastTurn > PAUSE * interval) {
      timeline.record(Spell.blind(lastTurn + interval, now));
      show();
    }
    lastTurn = now;
    timeline.forget();
  }

  @Override
  public void onFrame(Link from, ByteBuffer frame) {
    throw new MalformedFrameException("radio has no frames");
  }

  private void show() {
    timeline.show(visits.values().stream().map(visit -> visit.spell).toList());
  }
}
