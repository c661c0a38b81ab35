package dev.earshot.route.delivery;

import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.route.delivery.Outgoing.Outcome;
import dev.earshot.route.delivery.Outgoing.RetryPolicy;
import dev.earshot.route.routing.RouteDiscovery;
import dev.earshot.route.routing.Router;
import dev.earshot.route.wire.DeliveryReport;
import dev.earshot.route.wire.MessageBody;
import dev.earshot.route.wire.MessageHeader;
import dev.earshot.route.wire.Packet;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Setting;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The messages that this node has in flight, by destination. */
public final class Sender {
  /** Stands for any longer time, so that sums of nanoseconds cannot overflow. */
  public static final Duration LONGEST = Duration.ofDays(50 * 365);

  /** The beacon intervals that presence gets to learn of a peer that has only just started. */
  private static final int GRACE_BEACONS = 3;

  /** Where a round of the channel takes longer than this, timeouts grow in step. */
  private static final long SLOW_ROUND_NANOS = Duration.ofMillis(25).toNanos();

  /** On a slow link a message may go without progress for this many rounds, or beacon intervals. */
  private static final int SLOW_TIMEOUT_ROUNDS = 64;

  private static final int SLOW_TIMEOUT_BEACONS = 20;

  /** A message that the duty would hold back for longer than this, or its own time, is refused. */
  private static final Duration LONGEST_DUTY_WAIT = Duration.ofHours(1);

  final Context context;
  final Router router;
  final RouteDiscovery discovery;
  final long timeoutNanos;
  final long graceNanos;
  final Counter repeats;
  final Counter gated;

  private final Map<Long, Destination> destinations = new LinkedHashMap<>();
  private final boolean isTimeoutSet;
  private long lastNumber;
  private long pendingBytes;

  public Sender(
      Context context, Router router, RouteDiscovery discovery, Setting<Duration> timeout) {
    this.context = context;
    this.router = router;
    this.discovery = discovery;
    timeoutNanos = context.stretched(timeout);
    isTimeoutSet = context.isSet(timeout);
    graceNanos = Math.min(timeoutNanos, GRACE_BEACONS * context.beaconInterval().toNanos());
    repeats = context.counter("reactive.repeats", "scope", "route");
    gated = context.counter("reactive.gated");
  }

  /** Queues a message to be tried as its retry policy says. Closing the result cancels it. */
  public Subscription send(
      NodeId to, MessageBody body, RetryPolicy retryPolicy, long nanos, Outcome outcome) {
    long number = ++lastNumber;
    int room =
        context.preferredFrame()
            - Packet.HOP_HEADER_BYTES
            - Packet.HEADER_BYTES
            - MessageHeader.maxSize(number);
    byte[] bytes = body.toBytes();
    long dutyWait = context.dutyWaitNanos(pendingBytes + bytes.length);
    if (dutyWait
        > (retryPolicy == RetryPolicy.WHILE_MOVING ? LONGEST_DUTY_WAIT.toNanos() : nanos)) {
      Failures.Failure failure = new Failures(to, body).pastDuty(dutyWait);
      return context.after(0, () -> outcome.failed(failure.reason(), failure.text()));
    }
    Destination peer =
        destinations.computeIfAbsent(to.fingerprint(), unused -> new Destination(this, to));
    Outgoing message = new Outgoing(number, bytes, room, retryPolicy, outcome, peer.awakeNanos());
    pendingBytes += message.bytes;
    long key = Hashes.of(context.self().run() + body.kind(), Hashes.of(body.topic()));
    MessageStream stream = peer.stream(key, body);
    stream.add(message, retryPolicy == RetryPolicy.WHILE_MOVING ? graceNanos : nanos);
    return () -> stream.cancel(number);
  }

  /** Returns the timeout as set, or a longer one on a slow channel. */
  long stretchedTimeoutNanos() {
    if (context.stretch() > 1) {
      long derived =
          Math.max(
              SLOW_TIMEOUT_ROUNDS * context.roundNanos(),
              SLOW_TIMEOUT_BEACONS * context.beaconInterval().toNanos());
      return isTimeoutSet ? timeoutNanos : derived;
    }
    return (long) (timeoutNanos * Math.max(1, (double) context.roundNanos() / SLOW_ROUND_NANOS));
  }

  public void onReport(long from, DeliveryReport report) {
    Destination destination = destinations.get(from);
    if (destination != null) {
      destination.onReport(report);
    }
  }

  public void onRouteChanged(long to) {
    Destination destination = destinations.get(to);
    if (destination != null) {
      destination.resume();
    }
  }

  public void onPresenceChanged() {
    List.copyOf(destinations.values()).forEach(Destination::onPresenceChanged);
  }

  void onEnded(Outgoing message) {
    pendingBytes -= message.bytes;
  }

  void remove(Destination destination) {
    destinations.remove(destination.address, destination);
  }
}
