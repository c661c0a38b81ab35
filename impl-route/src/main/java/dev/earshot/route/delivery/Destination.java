package dev.earshot.route.delivery;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.NodeId;
import dev.earshot.route.wire.DeliveryReport;
import dev.earshot.route.wire.MessageBody;
import dev.earshot.spi.Context;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.Backoff;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A peer for which messages wait: its streams, whether it is there, and the search for it. */
final class Destination {
  private static final long NEAR_WAIT_NANOS = MILLISECONDS.toNanos(150);
  private static final int NEAR_ROUNDS = 6;
  private static final int SILENCE_ROUNDS = 128;
  private static final int MAX_BACKOFF = 8;
  private static final Backoff FAR_WAIT =
      new Backoff(MILLISECONDS.toNanos(600), SECONDS.toNanos(8));

  /** After this long without a report, a new route is sought though no break was reported. */
  private static final long ROUTE_SILENCE_NANOS = SECONDS.toNanos(4);

  final NodeId id;
  final long address;

  private final Sender sender;
  private final Context context;
  private final Alarm search;
  private final Map<Long, MessageStream> streams = new LinkedHashMap<>();
  private boolean present;
  private boolean asleep;
  private long asleepSince;
  private long sleptNanos;
  private boolean awaitsRoute;
  private int attempts;
  private long routeTrustedAt;

  Destination(Sender sender, NodeId id) {
    this.sender = sender;
    this.context = sender.context;
    this.id = id;
    address = id.fingerprint();
    search = new Alarm(context, this::searchAgain);
    present = isPresent();
    routeTrustedAt = context.nanos();
    asleep = isAsleep();
    asleepSince = context.nanos();
  }

  MessageStream stream(long key, MessageBody first) {
    return streams.computeIfAbsent(key, unused -> new MessageStream(sender, this, key, first));
  }

  void remove(long key, MessageStream stream) {
    streams.remove(key, stream);
    if (streams.isEmpty()) {
      search.cancel();
      sender.remove(this);
    }
  }

  /** Nothing is sent to a peer, and no route is sought, while this is false. */
  boolean isPresent() {
    return address == sender.router.self
        || sender.router.isNeighbor(address)
        || context.isPresent(id);
  }

  /** Nothing is sent either while the peer or this node sleeps. */
  boolean isAsleep() {
    return context.isAsleep(id) || context.isAsleep(context.self().id());
  }

  /** Returns a clock that stands still while one of the two sleeps. */
  long awakeNanos() {
    return (asleep ? asleepSince : context.nanos()) - sleptNanos;
  }

  /** Tells whether there is a route, and else has one sought. */
  boolean findRoute() {
    if (sender.router.hasRoute(address)) {
      return true;
    }
    if (!search.isSet()) {
      sender.discovery.request(address, attempts);
      long wait = attempts == 0 ? NEAR_WAIT_NANOS : FAR_WAIT.delayNanos(attempts - 1);
      search.within(wait + roundsNanos(NEAR_ROUNDS) + context.random().nextLong(NEAR_WAIT_NANOS));
      attempts++;
    }
    routeTrustedAt = context.nanos();
    awaitsRoute = true;
    return false;
  }

  /** Learns that a poll went unanswered. */
  void onSilence() {
    if (context.nanos() - routeTrustedAt
        > context.stretched(ROUTE_SILENCE_NANOS) + roundsNanos(SILENCE_ROUNDS)) {
      routeTrustedAt = context.nanos();
      sender.discovery.request(address, ++attempts);
    }
  }

  void onReport(DeliveryReport report) {
    attempts = 0;
    search.cancel();
    routeTrustedAt = context.nanos();
    MessageStream stream = streams.get(report.stream());
    if (stream != null) {
      stream.onReport(report);
    }
  }

  void onPresenceChanged() {
    boolean was = present && !asleep;
    present = isPresent();
    if (asleep != isAsleep()) {
      sleptNanos += asleep ? context.nanos() - asleepSince : 0;
      asleepSince = context.nanos();
      asleep = !asleep;
    }
    if (present && !asleep && !was) {
      attempts = 0;
      search.cancel();
      resume();
    }
  }

  /** Has the streams go on, after a change of route that may have cost packets. */
  void resume() {
    awaitsRoute = false;
    routeTrustedAt = context.nanos();
    List.copyOf(streams.values()).forEach(MessageStream::resume);
  }

  /** Returns that many rounds of the channel, backed off by the attempts made. */
  private long roundsNanos(int rounds) {
    long first = rounds * context.roundNanos();
    return new Backoff(first, MAX_BACKOFF * first).delayNanos(attempts);
  }

  /** A stalled link is a route again once the neighbour is heard, and nothing announces that. */
  private void searchAgain() {
    if (awaitsRoute || !sender.router.hasRoute(address)) {
      resume();
    }
  }
}
