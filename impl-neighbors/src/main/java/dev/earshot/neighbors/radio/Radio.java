package dev.earshot.neighbors.radio;

import dev.earshot.Neighbors;
import dev.earshot.Neighbors.Basis;
import dev.earshot.NodeId;
import dev.earshot.Waypoint;
import dev.earshot.neighbors.NeighborDetector;
import dev.earshot.neighbors.NeighborInterval;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.spi.Origin;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Counts the peers of two-way links as the neighbours, remembers them, and forecasts from that. It
 * sends nothing.
 */
final class Radio extends NeighborDetector {
  /**
   * The beacon intervals without a call of {@link #onBeaconInterval} after which the node must have
   * been paused.
   */
  private static final int PAUSE_BEACONS = 3;

  /** An interval that has not ended. A neighbour that restarts has two links for a moment. */
  private static final class Contact {
    final NeighborInterval interval;
    Link newest;
    int links;
    long heardUntil;

    Contact(NeighborInterval interval, Link link) {
      this.newest = link;
      this.interval = interval;
    }
  }

  private final Map<NodeId, Contact> contacts = new LinkedHashMap<>();
  private final PeerRecords records;
  private final Forecaster forecaster;
  private long lastBeaconAt = -1;

  Radio(Context context, Duration history) {
    super(context, history, 0, Basis.OBSERVED);
    this.records = new PeerRecords(context.beaconInterval().toNanos(), history.toNanos());
    this.forecaster = new Forecaster(context, timeline, records, history.toNanos());
  }

  @Override
  protected Neighbors answerFor(long time) {
    return timeline.isFuture(time) ? forecaster.forecast(clock.now(), time) : super.answerFor(time);
  }

  @Override
  public void reportPosition(Waypoint position) {
    warnOfPositions();
  }

  @Override
  public void planRoute(List<Waypoint> route) {
    if (!route.isEmpty()) {
      warnOfPositions();
    }
  }

  private void warnOfPositions() {
    context.warnOnce(
        "radio.position",
        "neighbors=radio neither uses nor shares the positions given to mobility(). To predict"
            + " from them, set neighbors=trajectory, which tells them to the other nodes");
  }

  @Override
  public void onLinkUp(Link link) {
    Origin peer = link.peer();
    if (peer != null) {
      NeighborInterval interval =
          new NeighborInterval(peer.id(), clock.now(), NeighborInterval.FOREVER);
      Contact contact = contacts.computeIfAbsent(peer.id(), id -> new Contact(interval, link));
      contact.newest = link;
      if (contact.links++ == 0) {
        records.met(peer.id(), interval.start());
      }
      show();
    }
  }

  @Override
  public void onLinkDown(Link link, Link.End end) {
    Origin peer = link.peer();
    Contact contact = peer == null ? null : contacts.get(peer.id());
    if (peer == null || contact == null) {
      return;
    }
    // The interval ends when the first missing beacon was due, not when the probing gave up.
    long due = clock.of(link.lastHeardNanos()) + context.beaconInterval().toNanos();
    contact.heardUntil = Math.max(contact.heardUntil, Math.min(due, clock.now()));
    if (--contact.links == 0) {
      contacts.remove(contact.interval.peer());
      timeline.record(contact.interval.within(0, contact.heardUntil));
      records.parted(peer.id(), contact.heardUntil, end == Link.End.GOODBYE);
      show();
    }
  }

  @Override
  public void onBeaconInterval() {
    long now = clock.now();
    long beaconNanos = context.beaconInterval().toNanos();
    if (lastBeaconAt >= 0 && now - lastBeaconAt > PAUSE_BEACONS * beaconNanos) {
      timeline.record(NeighborInterval.unknown(lastBeaconAt + beaconNanos, now));
      forecaster.onPause(now - lastBeaconAt - beaconNanos);
      show();
    }
    lastBeaconAt = now;
    timeline.forget();
    for (Map.Entry<NodeId, Contact> contact : contacts.entrySet()) {
      Link link = contact.getValue().newest;
      records.measured(contact.getKey(), now - clock.of(link.lastHeardNanos()), link.loss());
    }
    records.forget(now);
    forecaster.onBeaconInterval(now);
  }

  @Override
  public void onClose() {
    forecaster.close();
    super.onClose();
  }

  @Override
  public void onFrame(Link from, ByteBuffer frame) {
    throw new MalformedFrameException("radio has no frames");
  }

  private void show() {
    timeline.show(contacts.values().stream().map(contact -> contact.interval).toList());
  }
}
