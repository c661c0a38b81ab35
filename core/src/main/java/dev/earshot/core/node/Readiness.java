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

  private final ProtocolThread loop;
  private final LinkSensor links;
  private final Services services;
  private final long longestNanos;
  private final Runnable onReady;
  private long waitedNanos = Beacons.STARTUP_NANOS + 2 * POLL_NANOS;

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
    longestNanos =
        Beacons.STARTUP_NANOS
            + Math.max(2 * MEETING_NANOS, READY_WITHIN_BEACONS * timing.intervalNanos());
  }

  void await() {
    loop.after(waitedNanos, this::poll);
  }

  private void poll() {
    if (waitedNanos >= longestNanos
        || (hasMetAll() && links.isSettled() && services.areSettled())) {
      services.publishViews();
      onReady.run();
    } else {
      waitedNanos += POLL_NANOS;
      loop.after(POLL_NANOS, this::poll);
    }
  }

  private boolean hasMetAll() {
    List<Neighbor> heard = links.neighbors();
    long met = heard.stream().filter(neighbor -> neighbor.link() != null).count();
    if (met == 0) {
      return waitedNanos >= (heard.isEmpty() ? 1 : 2) * MEETING_NANOS;
    }
    return met == heard.size() || waitedNanos >= MEETING_NANOS;
  }
}
