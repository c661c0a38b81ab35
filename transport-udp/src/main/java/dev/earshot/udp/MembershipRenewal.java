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
 * from the same last datagram, so they leave together, and pause before they join again.
 */
final class MembershipRenewal {
  private static final Backoff RETRIES = new Backoff(SECONDS.toNanos(1), SECONDS.toNanos(8));
  private static final long PAUSE_NANOS = MILLISECONDS.toNanos(100);

  /** A pause loses the datagrams of this host's other nodes, so it is not repeated for long. */
  private static final int MAX_PAUSES = 3;

  private final EventLoop loop;
  private final GroupSockets group;
  private final BooleanSupplier isSending;

  /** Longer than the gap between two beacons, and over before a link is given up. */
  private final long silenceNanos;

  private long dueNanos;
  private int tries = MAX_PAUSES;
  private boolean sharesHost;

  MembershipRenewal(
      EventLoop loop, GroupSockets group, Duration beaconInterval, BooleanSupplier isSending) {
    this.loop = loop;
    this.group = group;
    this.isSending = isSending;
    silenceNanos = beaconInterval.toNanos() * 13 / 10;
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
      sharesHost = true;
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
      if (isSending.getAsBoolean() && !(sharesHost && tries >= MAX_PAUSES)) {
        group.rejoin(sharesHost ? PAUSE_NANOS : 0);
      } else {
        sharesHost = false;
      }
      dueNanos = loop.nanos() + RETRIES.delayNanos(tries++);
    }
    loop.schedule(Math.min(dueNanos - loop.nanos(), silenceNanos), this::check);
  }
}
