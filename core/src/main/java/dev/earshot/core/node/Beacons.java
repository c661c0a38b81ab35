package dev.earshot.core.node;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.core.io.Envelope;
import dev.earshot.core.link.LinkSensor;
import dev.earshot.core.link.LinkTiming;
import dev.earshot.core.role.Roles;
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

  /** A beacon comes up to this part of an interval late. The delays do not add up. */
  private static final int JITTERS_PER_INTERVAL = 20;

  /** Data can stand in for so many beacons in a row. The next one must bring the digests. */
  private static final int MAX_SKIPPED = 2;

  private final ProtocolThread loop;
  private final Scheduler scheduler;
  private final LinkTiming timing;
  private final LinkSensor links;
  private final Services services;
  private final Roles roles;
  private final Runnable onInterval;
  private final Alarm regular;
  private final Alarm early;
  private final ByteBuffer part;
  private long slot;
  private long dueAt;
  private long earlyAt;
  private int skipped;

  Beacons(
      ProtocolThread loop,
      Scheduler scheduler,
      LinkTiming timing,
      LinkSensor links,
      Services services,
      Roles roles,
      Runnable onInterval) {
    this.roles = roles;
    early = new Alarm(loop, this::sendEarly);
    earlyAt = loop.nanos() - timing.intervalNanos();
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
    if (timing.facts().isSlow()) {
      beginSlowRun();
      return;
    }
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

  /** Nodes that are switched on together would all collide with beacons that left at once. */
  private void beginSlowRun() {
    long quarter = timing.intervalNanos() / 4;
    loop.after(loop.random().nextLong(quarter), this::send);
    dueAt = slot = loop.nanos() + quarter + loop.random().nextLong(3 * quarter);
    regular.cancel();
    regular.within(dueAt - loop.nanos());
  }

  /** The neighbours count a sleeper's silence from its waking, and allow it over two intervals. */
  void onWake() {
    regular.cancel();
    slot = loop.nanos() + timing.intervalNanos() / 2;
    planNext(loop.nanos());
  }

  /** Sends a beacon out of turn: at once, unless that was done just now. */
  void sendSoon() {
    long wait = earlyAt + timing.intervalNanos() / 4 - loop.nanos();
    if (wait > 0) {
      early.within(wait);
    } else {
      sendEarly();
    }
  }

  private void sendEarly() {
    earlyAt = loop.nanos();
    send();
  }

  /** Without carrier sense, two nodes that kept their phases would collide time after time. */
  private void planNext(long now) {
    links.updateInterval();
    long interval = timing.intervalNanos();
    if (timing.facts().isSlow()) {
      dueAt = now + interval * 3 / 4 + loop.random().nextLong(interval / 2);
    } else {
      slot = now - slot > interval ? now + interval : slot + interval;
      dueAt = slot + loop.random().nextLong(interval / JITTERS_PER_INTERVAL);
    }
    regular.within(dueAt - now);
  }

  private void onSlot() {
    long lateNanos = loop.nanos() - dueAt;
    long lastInterval = timing.intervalNanos();
    planNext(loop.nanos());
    if (roles.ownSleep.isAsleep()) {
      return;
    }
    onInterval.run();
    scheduler.channel().onBeaconInterval();
    scheduler.pairs().onBeaconInterval();
    links.onBeaconInterval(lateNanos);
    roles.onBeaconInterval();
    services.tellAll(Protocol::onBeaconInterval);
    boolean isNeedless =
        skipped < MAX_SKIPPED
            && timing.intervalNanos() <= lastInterval * 5 / 4
            && scheduler.hasMulticastDataWithin(lastInterval / 2);
    skipped = isNeedless ? skipped + 1 : 0;
    if (!isNeedless) {
      send();
    }
  }

  /** So that the neighbours know the rate of the channel before they answer. */
  private void sendAsPair() {
    scheduler.pairs().request();
    send();
  }

  private void send() {
    if (roles.ownSleep.isAsleep()) {
      return;
    }
    scheduler.dropBeacon();
    links.writeBeacon();
    roles.writeBeacon();
    for (Service service : services.all()) {
      part.clear();
      service.tell(protocol -> protocol.writeBeacon(part));
      if (part.position() > 0) {
        ByteBuffer copy = ByteBuffer.allocate(part.position()).put(part.flip()).flip();
        scheduler.send(null, Lane.BEACON, Envelope.BEACON_PART | service.wireId(), copy);
      }
    }
    timing.interval().onBeacon(scheduler.beaconBytes());
  }
}
