package dev.earshot.route;

import java.time.Duration;

import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.route.Outgoing.Outcome;
import dev.earshot.route.Outgoing.Patience;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Hashes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The messages that this node has under way, by destination. */
final class Sender {
  /** Stands for any longer time, so that sums of nanoseconds cannot overflow. */
static final Duration LONGEST = Duration.ofDays(50 * 365);

/** The beacon intervals that presence gets to learn of a peer that has only just started. */
  private static final int GRACE_BEACONS = 3;

  final Context context;
  final Router router;
  final Discovery discovery;
  final long timeout;
  final long grace;
  final Counter repeats;
  final Counter gated;

  private final Map<Long, Destination> destinations = new LinkedHashMap<>();
  private long lastNumber;

  Sender(Context context, Router router, Discovery discovery, long timeout) {
    this.context = context;
    this.router = router;
    this.discovery = discovery;
    this.timeout = timeout;
    grace = Math.min(timeout, GRACE_BEACONS * context.beaconInterval().toNanos());
    repeats = context.counter("reactive.repeats", "scope", "route");
    gated = context.counter("reactive.gated");
  }

  /** Queues a message to be tried as its patience says. Closing the result cancels it. */
  Subscription send(NodeId to, Body body, Patience patience, long nanos, Outcome outcome) {
    long number = ++lastNumber;
    int room = context.maxFrame() - Packet.HOP_HEADER - Packet.HEADER - Label.maxSize(number);
    Outgoing message =
        new Outgoing(number, body.toBytes(), room, patience, outcome, context.nanos());
    long key = Hashes.of(context.self().run() + body.kind(), Hashes.of(body.topic()));
    Channel channel =
        destinations
            .computeIfAbsent(to.fingerprint(), unused -> new Destination(this, to))
            .channel(key, body);
    channel.add(message, patience == Patience.WHILE_MOVING ? grace : nanos);
    return () -> channel.cancel(number);
  }

  void onStatus(long from, Status status) {
    Destination destination = destinations.get(from);
    if (destination != null) {
      destination.onStatus(status);
    }
  }

  void onRouteChanged(long to) {
    Destination destination = destinations.get(to);
    if (destination != null) {
      destination.resume();
    }
  }

  void onPresenceChanged() {
    List.copyOf(destinations.values()).forEach(Destination::onPresenceChanged);
  }

  void remove(Destination destination) {
    destinations.remove(destination.address, destination);
  }
}
