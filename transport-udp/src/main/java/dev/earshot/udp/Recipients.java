package dev.earshot.udp;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.udp.socket.Endpoint;
import dev.earshot.udp.socket.UdpMeters;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.function.Predicate;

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

  /** A listed peer may have the longest beacon interval, whatever this node's is. */
  private static final long TWO_SLOWEST_BEACONS_NANOS = SECONDS.toNanos(52);

  /** What a call has led to. */
  enum Admission {
    NEW,
    KNOWN,
    REFUSED
  }

  private static final class Recipient {
    Endpoint endpoint;
    boolean heard;
    long run;
    long calledSinceNanos;
    long lastHeardNanos;
    long windowStartNanos;
    int copiesInWindow;

    Recipient(Endpoint endpoint, long now) {
      this.endpoint = endpoint;
      this.windowStartNanos = now;
      this.calledSinceNanos = now;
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
  private final Map<InetAddress, Integer> callersByHost = new HashMap<>();
  private final LongSupplier clock;
  private final UdpMeters meters;
  private final long silentAfterNanos;
  private final long goneAfterNanos;

  Recipients(Duration beaconInterval, LongSupplier clock, UdpMeters meters) {
    this.clock = clock;
    this.meters = meters;
    // A caller with slower beacons is no problem: it probes when it misses ours.
    goneAfterNanos = goneAfterNanos(beaconInterval);
    silentAfterNanos = goneAfterNanos / 2;
  }

  /** Returns the silence after which a node is taken to have gone. */
  static long goneAfterNanos(Duration beaconInterval) {
    return 6 * Math.max(beaconInterval.toNanos(), SECONDS.toNanos(2));
  }

  synchronized int size() {
    return listed.size() + callers.size();
  }

  /** Replaces the listed peers, and returns those that are new or have another socket. */
  synchronized List<Endpoint> setListed(Collection<Endpoint> peers) {
    listed.keySet().retainAll(Set.copyOf(peers));
    List<Endpoint> added = new ArrayList<>();
    for (Endpoint peer : peers) {
      Recipient known = listed.get(peer);
      if (known == null || !Objects.equals(known.endpoint.socket, peer.socket)) {
        listed.put(peer, new Recipient(peer, clock.getAsLong()));
        added.add(peer);
      }
    }
    return added;
  }

  /** Tells whether a listed peer has long been called from its socket without an answer. */
  synchronized boolean isUnanswered(InetSocketAddress address) {
    Recipient peer = listed.get(address);
    return peer != null
        && clock.getAsLong() - (peer.heard ? peer.lastHeardNanos : peer.calledSinceNanos)
            > (peer.heard ? Math.max(goneAfterNanos, TWO_SLOWEST_BEACONS_NANOS) : goneAfterNanos);
  }

  /** Notes that the sender was heard, if it is a listed peer, and tells whether it is. */
  synchronized boolean heardListed(InetSocketAddress sender) {
    Recipient peer = listed.get(sender);
    if (peer != null) {
      peer.hear(clock.getAsLong());
    }
    return peer != null;
  }

  /**
   * Notes a datagram of that run from a validated caller. A host gets one more place only while it
   * holds fewer than are free, so a newcomer finds room. A run that calls from a new port moves
   * there, so a recorded datagram gains one place at most, from however many ports it is sent.
   */
  synchronized Admission heardCaller(Endpoint sender, long run) {
    long now = clock.getAsLong();
    Admission admission = Admission.KNOWN;
    Recipient caller = callers.get(sender);
    if (caller == null) {
      if (!forgetCallers(
          other -> other.run == run && sharesHostAndSocket(other.endpoint, sender))) {
        admission = Admission.NEW;
        if (callersByHost.getOrDefault(sender.getAddress(), 0) >= MAX_CALLERS - callers.size()) {
          return Admission.REFUSED;
        }
      }
      caller = new Recipient(sender, now);
      callers.put(sender, caller);
      callersByHost.merge(sender.getAddress(), 1, Integer::sum);
    }
    caller.endpoint = sender;
    caller.run = run;
    caller.hear(now);
    return admission;
  }

  synchronized void forgetSilentCallers() {
    if (!callers.isEmpty()) {
      long now = clock.getAsLong();
      forgetCallers(caller -> now - caller.lastHeardNanos > goneAfterNanos);
    }
  }

  private boolean forgetCallers(Predicate<Recipient> which) {
    List<Recipient> gone = callers.values().stream().filter(which).toList();
    for (Recipient caller : gone) {
      callers.remove(caller.endpoint);
      callersByHost.computeIfPresent(
          caller.endpoint.getAddress(), (host, count) -> count == 1 ? null : count - 1);
    }
    return !gone.isEmpty();
  }

  private static boolean sharesHostAndSocket(Endpoint one, Endpoint other) {
    return one.getAddress().equals(other.getAddress()) && Objects.equals(one.socket, other.socket);
  }

  synchronized boolean delaysBroadcast() {
    return listed.values().stream().anyMatch(Recipients::delays)
        || callers.values().stream().anyMatch(Recipients::delays);
  }

  synchronized void copyToAll(byte[] datagram) {
    long now = clock.getAsLong();
    listed.values().forEach(peer -> copy(datagram, peer, now));
    callers.values().forEach(caller -> copy(datagram, caller, now));
  }

  private static boolean delays(Recipient recipient) {
    return recipient.endpoint.socket.delaysBroadcast();
  }

  private void copy(byte[] datagram, Recipient to, long now) {
    if ((to.heard && now - to.lastHeardNanos < silentAfterNanos) || to.tryAcquireCopy(now)) {
      to.endpoint.send(datagram);
    } else {
      meters.skipped().increment();
    }
  }
}
