package dev.earshot.core.node;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.core.link.LinkSensor;
import dev.earshot.core.link.LinkTiming;
import dev.earshot.core.link.Neighbor;
import dev.earshot.core.service.Services;
import dev.earshot.core.thread.ProtocolThread;
import java.util.List;

/**
 * Decides when a node that has just started is ready. It counts its own polls and not the time, so
 * on a host that leaves it little processor it waits that much longer.
 */
final class Readiness {
  private static final long POLL_NANOS = MILLISECONDS.toNanos(25);

  /**
   * How long a neighbour may take to be heard, and again to be met. An access point may hold a
   * multicast for half a second, and a first meeting takes four in a row.
   */
  private static final long MEETING_NANOS = MILLISECONDS.toNanos(2_500);

  private static final int READY_WITHIN_BEACONS = 5;

  /** On a slow link, a node is found by its beacons, and any of them may collide. */
  private static final int SLOW_MEETING_BEACONS = 3;

  private static final int SLOW_READY_WITHIN_BEACONS = 15;

  private final ProtocolThread loop;
  private final LinkSensor links;
  private final Services services;
  private final LinkTiming timing;
  private final long pollNanos;

  private final Runnable onReady;
  private long waitedNanos;

  Readiness(
      ProtocolThread loop,
      LinkTiming timing,
      LinkSensor links,
      Services services,
      Runnable onReady) {
    this.loop = loop;
    this.links = links;
    this.services = services;
    this.onReady = onReady;
    this.timing = timing;
    pollNanos = timing.facts().stretched(POLL_NANOS);
    waitedNanos =
        timing.facts().isSlow() ? timing.intervalNanos() : Beacons.STARTUP_NANOS + 2 * POLL_NANOS;
  }

  private long meetingNanos() {
    return timing.facts().isSlow()
        ? Math.max(MEETING_NANOS, SLOW_MEETING_BEACONS * timing.intervalNanos())
        : MEETING_NANOS;
  }

  private long longestNanos() {
    int beacons = timing.facts().isSlow() ? SLOW_READY_WITHIN_BEACONS : READY_WITHIN_BEACONS;
    return Beacons.STARTUP_NANOS + Math.max(2 * MEETING_NANOS, beacons * timing.intervalNanos());
  }

  void await() {
    loop.after(waitedNanos, this::poll);
  }

  private void poll() {
    if (waitedNanos >= longestNanos()
        || (hasMetAll() && links.isSettled() && services.areSettled())) {
      services.publishViews();
      onReady.run();
    } else {
      waitedNanos += pollNanos;
      loop.after(pollNanos, this::poll);
    }
  }

  private boolean hasMetAll() {
    List<Neighbor> heard = links.neighbors();
    long met = heard.stream().filter(neighbor -> neighbor.link() != null).count();
    if (met == 0) {
      return waitedNanos >= (heard.isEmpty() ? 1 : 2) * meetingNanos();
    }
    return met == heard.size() || waitedNanos >= meetingNanos();
  }
}
