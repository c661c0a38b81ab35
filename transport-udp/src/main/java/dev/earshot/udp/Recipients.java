package dev.earshot.udp;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.udp.socket.Endpoint;
import dev.earshot.udp.socket.UdpMeters;
import io.vertx.core.buffer.Buffer;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;

/**
 * The nodes that multicast does not reach, each of which gets its own copy of every broadcast:
 * those listed in {@code udp.peers}, and callers, which send to this node unasked, for as long as
 * they do.
 *
 * <p>Copies to a silent one are rate-limited: enough to meet it, but not to fill a send buffer.
 */
final class Recipients {
  static final int MAX_CALLERS = 1000;
  static final int SILENT_COPIES_PER_SECOND = 8;

  private static final class Recipient {
    Endpoint endpoint;
    boolean heard;
    long lastHeardNanos;
    long windowStartNanos;
    int copiesInWindow;

    Recipient(Endpoint endpoint, long now) {
      this.endpoint = endpoint;
      this.windowStartNanos = now;
    }

    void hear(long now) {
      heard = true;
      lastHeardNanos = now;
    }

    boolean tryAcquireCopy(long now) {
      if (now - windowStartNanos >= SECONDS.toNanos(1)) {
        windowStartNanos = now;
        copiesInWindow = 0;
      }
      return copiesInWindow++ < SILENT_COPIES_PER_SECOND;
    }
  }

  private final Map<InetSocketAddress, Recipient> listed = new HashMap<>();
  private final Map<InetSocketAddress, Recipient> callers = new HashMap<>();
  private final LongSupplier clock;
  private final UdpMeters meters;
  private final long silentAfterNanos;
  private final long callerTimeoutNanos;

  Recipients(Duration beaconInterval, LongSupplier clock, UdpMeters meters) {
    this.clock = clock;
    this.meters = meters;
    // A caller with slower beacons is no problem: it probes when it misses ours.
    long interval = Math.max(beaconInterval.toNanos(), SECONDS.toNanos(2));
    silentAfterNanos = 3 * interval;
    callerTimeoutNanos = 6 * interval;
  }

  synchronized int size() {
    return listed.size() + callers.size();
  }

  /** Replaces the listed peers, and returns those that are new. */
  synchronized List<Endpoint> setListed(Collection<Endpoint> peers) {
    listed.keySet().retainAll(Set.copyOf(peers));
    List<Endpoint> added = new ArrayList<>();
    for (Endpoint peer : peers) {
      if (listed.putIfAbsent(peer, new Recipient(peer, clock.getAsLong())) == null) {
        added.add(peer);
      }
    }
    return added;
  }

  /** Notes that the sender was heard, if it is a listed peer, and tells whether it is. */
  synchronized boolean heardListed(InetSocketAddress sender) {
    Recipient peer = listed.get(sender);
    if (peer != null) {
      peer.hear(clock.getAsLong());
    }
    return peer != null;
  }

  /** Notes a datagram from a validated caller. Returns false if it is new and there is no room. */
  synchronized boolean heardCaller(Endpoint sender) {
    if (callers.size() >= MAX_CALLERS && !callers.containsKey(sender)) {
      return false;
    }
    long now = clock.getAsLong();
    Recipient caller = callers.computeIfAbsent(sender, unused -> new Recipient(sender, now));
    caller.endpoint = sender;
    caller.hear(now);
    return true;
  }

  synchronized void forgetSilentCallers() {
    long now = clock.getAsLong();
    callers.values().removeIf(caller -> now - caller.lastHeardNanos > callerTimeoutNanos);
  }

  synchronized boolean delaysBroadcast() {
    return listed.values().stream().anyMatch(Recipients::delays)
        || callers.values().stream().anyMatch(Recipients::delays);
  }

  synchronized void copyToAll(Buffer datagram) {
    long now = clock.getAsLong();
    listed.values().forEach(peer -> copy(datagram, peer, now));
    callers.values().forEach(caller -> copy(datagram, caller, now));
  }

  private static boolean delays(Recipient recipient) {
    return recipient.endpoint.socket.delaysBroadcast();
  }

  private void copy(Buffer datagram, Recipient to, long now) {
    if ((to.heard && now - to.lastHeardNanos < silentAfterNanos) || to.tryAcquireCopy(now)) {
      to.endpoint.send(datagram);
    } else {
      meters.skipped().increment();
    }
  }
}
