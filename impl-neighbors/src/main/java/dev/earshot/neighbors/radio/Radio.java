package dev.earshot.neighbors.radio;

import dev.earshot.Neighbors.Basis;
import dev.earshot.NodeId;
import dev.earshot.neighbors.NeighborDetector;
import dev.earshot.neighbors.NeighborInterval;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.spi.Origin;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;

/** Counts the peers of two-way links as the neighbours, and remembers them. It sends nothing. */
final class Radio extends NeighborDetector {
  /**
   * The beacon intervals without a call of {@link #onBeaconInterval} after which the node must have
   * been paused.
   */
  private static final int PAUSE_BEACONS = 3;

  /** An interval that has not ended. A neighbour that restarts has two links for a moment. */
  private static final class Contact {
    final NeighborInterval interval;
    int links;
    long heardUntil;

    Contact(NeighborInterval interval) {
      this.interval = interval;
    }
  }

  private final Map<NodeId, Contact> contacts = new LinkedHashMap<>();
  private long lastBeaconAt = -1;

  Radio(Context context, Duration history) {
    super(context, history, 0, Basis.OBSERVED);
  }

  @Override
  public void onLinkUp(Link link) {
    Origin peer = link.peer();
    if (peer != null) {
      NeighborInterval interval =
          new NeighborInterval(peer.id(), clock.now(), NeighborInterval.FOREVER);
      contacts.computeIfAbsent(peer.id(), id -> new Contact(interval)).links++;
      show();
    }
  }

  @Override
  public void onLinkDown(Link link, Link.End end) {
    Origin peer = link.peer();
    Contact contact = peer == null ? null : contacts.get(peer.id());
    if (contact == null) {
      return;
    }
    // The interval ends when the first missing beacon was due, not when the probing gave up.
    long due = clock.of(link.lastHeardNanos()) + context.beaconInterval().toNanos();
    contact.heardUntil = Math.max(contact.heardUntil, Math.min(due, clock.now()));
    if (--contact.links == 0) {
      contacts.remove(contact.interval.peer());
      timeline.record(contact.interval.within(0, contact.heardUntil));
      show();
    }
  }

  @Override
  public void onBeaconInterval() {
    long now = clock.now();
    long beaconNanos = context.beaconInterval().toNanos();
    if (lastBeaconAt >= 0 && now - lastBeaconAt > PAUSE_BEACONS * beaconNanos) {
      timeline.record(NeighborInterval.unknown(lastBeaconAt + beaconNanos, now));
      show();
    }
    lastBeaconAt = now;
    timeline.forget();
  }

  @Override
  public void onFrame(Link from, ByteBuffer frame) {
    throw new MalformedFrameException("radio has no frames");
  }

  private void show() {
    timeline.show(contacts.values().stream().map(contact -> contact.interval).toList());
  }
}
