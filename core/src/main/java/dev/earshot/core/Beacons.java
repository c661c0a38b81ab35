package dev.earshot.core;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.spi.Protocol;
import dev.earshot.toolkit.time.Alarm;
import java.nio.ByteBuffer;
import java.util.List;

/** Sends the one beacon in which all periodic state rides. */
final class Beacons {
  /** A node that starts repeats its first beacon, so that loss does not cost a whole interval. */
  static final long OPENING_NANOS = MILLISECONDS.toNanos(250);

  private static final int OPENING_BEACONS = 4;

  private final Loop loop;
  private final Outbox outbox;
  private final LinkTiming timing;
  private final LinkSensor links;
  private final Services services;
  private final Runnable onInterval;
  private final Alarm regular;
  private final ByteBuffer part;
  private long slot;

  Beacons(
      Loop loop,
      Outbox outbox,
      LinkTiming timing,
      LinkSensor links,
      Services services,
      Runnable onInterval) {
    this.loop = loop;
    this.outbox = outbox;
    this.timing = timing;
    this.links = links;
    this.services = services;
    this.onInterval = onInterval;
    this.regular = new Alarm(loop, this::onSlot);
    this.part = ByteBuffer.allocate(Math.max(Protocol.MIN_BEACON_ROOM, outbox.maxFrame() / 4));
  }

  /** Opens a run. The regular beacons get a random phase, so nodes that start together spread. */
  void beginRun() {
    send();
    for (int i = 1; i < OPENING_BEACONS; i++) {
      long step = OPENING_NANOS / OPENING_BEACONS;
      loop.after(i * step + loop.random().nextLong(step / 2), this::send);
    }
    slot = loop.nanos() + loop.random().nextLong(timing.interval());
    regular.cancel();
    regular.within(slot - loop.nanos());
  }

  private void onSlot() {
    long now = loop.nanos();
    slot = now - slot > timing.interval() ? now + timing.interval() : slot + timing.interval();
    regular.within(slot - now + loop.random().nextLong(timing.beaconJitter()));
    onInterval.run();
    links.onBeaconInterval();
    services.tellAll(Protocol::onBeaconInterval);
    send();
  }

  private void send() {
    links.writeBeacon();
    for (Service service : services.all()) {
      part.clear();
      service.tell(protocol -> protocol.writeBeacon(part));
      if (part.position() > 0) {
        ByteBuffer copy = ByteBuffer.allocate(part.position()).put(part.flip()).flip();
        outbox.control(Envelope.BEACON_PART | service.wireId(), copy);
      }
    }
  }
}
