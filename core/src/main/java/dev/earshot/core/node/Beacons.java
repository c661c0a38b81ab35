package dev.earshot.core.node;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.core.io.Envelope;
import dev.earshot.core.link.LinkSensor;
import dev.earshot.core.link.LinkTiming;
import dev.earshot.core.schedule.Lane;
import dev.earshot.core.schedule.Scheduler;
import dev.earshot.core.service.Service;
import dev.earshot.core.service.Services;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Protocol;
import dev.earshot.toolkit.time.Alarm;
import java.nio.ByteBuffer;

/** Sends the one beacon in which all periodic state rides. */
final class Beacons {
  /** A node that starts repeats its first beacon, so that loss does not cost a whole interval. */
  static final long STARTUP_NANOS = MILLISECONDS.toNanos(250);

  private static final int STARTUP_BEACONS = 4;

  private final ProtocolThread loop;
  private final Scheduler scheduler;
  private final LinkTiming timing;
  private final LinkSensor links;
  private final Services services;
  private final Runnable onInterval;
  private final Alarm regular;
  private final ByteBuffer part;
  private long slot;
  private long dueAt;

  Beacons(
      ProtocolThread loop,
      Scheduler scheduler,
      LinkTiming timing,
      LinkSensor links,
      Services services,
      Runnable onInterval) {
    this.loop = loop;
    this.scheduler = scheduler;
    this.timing = timing;
    this.links = links;
    this.services = services;
    this.onInterval = onInterval;
    this.regular = new Alarm(loop, this::onSlot);
    this.part = ByteBuffer.allocate(Math.max(Protocol.MIN_BEACON_ROOM, scheduler.maxFrame() / 4));
  }

  /**
   * Sends the first beacons of a run. The regular beacons get a random phase, so nodes that start
   * together spread.
   */
  void beginRun() {
    sendAsPair();
    for (int i = 1; i < STARTUP_BEACONS; i++) {
      long step = STARTUP_NANOS / STARTUP_BEACONS;
      loop.after(
          i * step + loop.random().nextLong(step / 2),
          i == STARTUP_BEACONS / 2 ? this::sendAsPair : this::send);
    }
    slot = loop.nanos() + loop.random().nextLong(timing.intervalNanos());
    regular.cancel();
    dueAt = slot;
    regular.within(slot - loop.nanos());
  }

  private void onSlot() {
    long now = loop.nanos();
    long lateNanos = now - dueAt;
    slot =
        now - slot > timing.intervalNanos()
            ? now + timing.intervalNanos()
            : slot + timing.intervalNanos();
    dueAt = slot + loop.random().nextLong(timing.beaconJitterNanos());
    regular.within(dueAt - now);
    onInterval.run();
    scheduler.channel().onBeaconInterval();
    scheduler.pairs().onBeaconInterval();
    links.onBeaconInterval(lateNanos);
    services.tellAll(Protocol::onBeaconInterval);
    send();
  }

  /** So that the neighbours know the rate of the channel before they answer. */
  private void sendAsPair() {
    scheduler.pairs().request();
    send();
  }

  private void send() {
    scheduler.dropBeacon();
    links.writeBeacon();
    for (Service service : services.all()) {
      part.clear();
      service.tell(protocol -> protocol.writeBeacon(part));
      if (part.position() > 0) {
        ByteBuffer copy = ByteBuffer.allocate(part.position()).put(part.flip()).flip();
        scheduler.send(null, Lane.BEACON, Envelope.BEACON_PART | service.wireId(), copy);
      }
    }
  }
}
