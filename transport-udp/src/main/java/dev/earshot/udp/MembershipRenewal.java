package dev.earshot.udp;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.toolkit.time.Backoff;
import dev.earshot.udp.socket.EventLoop;
import dev.earshot.udp.socket.GroupSockets;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/**
 * Joins a group anew when no other host is heard in it. A snooping switch forgets a member that
 * answers no query, and a firewall may drop the queries. Joining sends a report unasked. For the
 * event loop only.
 *
 * <p>The system reports only when the first of its sockets joins. The nodes of one host all count
 * from the same last datagram, so they leave together, and pause before they join again. Once that
 * datagram is long ago, they go by the full minutes of the wall clock.
 */
final class MembershipRenewal {
  private static final Backoff RETRIES = new Backoff(SECONDS.toNanos(1), SECONDS.toNanos(8));
  private static final long PAUSE_NANOS = MILLISECONDS.toNanos(100);

  /** A pause loses the datagrams of this host's other nodes, so only so many come quickly. */
  private static final int QUICK_PAUSES = 3;

  /** Well within the 260 s for which a switch remembers a member by default. */
  private static final long SLOW_PAUSE_MILLIS = 60_000;

  private final EventLoop loop;
  private final GroupSockets group;
  private final BooleanSupplier isSending;

  /** Longer than the gap between two beacons, and over before a link is given up. */
  private final long silenceNanos;

  private long dueNanos;
  private int tries = QUICK_PAUSES;
  private long sharesHostUntilNanos;
  private boolean isDueAtFullMinute;

  MembershipRenewal(
      EventLoop loop, GroupSockets group, Duration beaconInterval, BooleanSupplier isSending) {
    this.loop = loop;
    this.group = group;
    this.isSending = isSending;
    silenceNanos = beaconInterval.toNanos() * 13 / 10;
    sharesHostUntilNanos = loop.nanos();
    dueNanos = loop.nanos() + RETRIES.maxNanos();
  }

  void start() {
    if (!group.membership.source().isLoopbackAddress()) {
      check();
    }
  }

  /** Notes a multicast of another node. */
  void onHeard(boolean onThisHost) {
    if (onThisHost) {
      sharesHostUntilNanos = loop.nanos() + 3 * silenceNanos;
    } else {
      tries = 0;
      dueNanos = loop.nanos() + silenceNanos;
    }
  }

  private void check() {
    if (!group.listener.isOpen()) {
      return;
    }
    if (loop.nanos() - dueNanos >= 0) {
      renew();
    }
    loop.schedule(Math.min(dueNanos - loop.nanos(), silenceNanos), this::check);
  }

  private void renew() {
    boolean sharesHost = loop.nanos() - sharesHostUntilNanos < 0;
    if (isSending.getAsBoolean() && (!sharesHost || tries < QUICK_PAUSES || isDueAtFullMinute)) {
      group.rejoin(sharesHost ? PAUSE_NANOS : 0);
    }
    long delayNanos = RETRIES.delayNanos(tries++);
    isDueAtFullMinute = sharesHost && tries >= QUICK_PAUSES;
    dueNanos = loop.nanos() + (isDueAtFullMinute ? nanosToFullMinute() : delayNanos);
  }

  /** Skips one that is less than a second away, which is the one that has just been served. */
  private static long nanosToFullMinute() {
    long millis = SLOW_PAUSE_MILLIS - System.currentTimeMillis() % SLOW_PAUSE_MILLIS;
    return MILLISECONDS.toNanos(millis < 1_000 ? millis + SLOW_PAUSE_MILLIS : millis);
  }
}
