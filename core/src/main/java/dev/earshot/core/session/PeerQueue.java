package dev.earshot.core.session;

import dev.earshot.EarshotException.Reason;
import dev.earshot.NodeId;
import dev.earshot.core.session.SealingPolicy.Rule;
import dev.earshot.spi.Context;
import dev.earshot.spi.RouteProtocol;
import dev.earshot.toolkit.time.Alarm;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The open calls to one peer. They wait here for a session, and keep each topic's order. */
final class PeerQueue implements HandshakeRetry.Waiting {
  /** A call with no time of its own waits about as long for a session as it would for a receipt. */
  private static final int ABSENT_BEACONS = 3;

  private static final int PATIENCE_BEACONS = 15;
  private static final int PATIENCE_ROUNDS = 1_200;

  /** A slow link's rounds take seconds. This leaves time for two handshakes. */
  private static final int SLOW_PATIENCE_ROUNDS = 256;

  /** Anyone can say that a session is unknown, and must not keep a call going for ever by that. */
  private static final int MAX_WITHDRAWALS = 3;

  private record Key(String topic, boolean ofRequests) {}

  /** The calls of one kind on one topic, by their serials. */
  private static final class TopicQueue {
    final NavigableMap<Long, Outgoing> waiting = new TreeMap<>();
    final NavigableMap<Long, Outgoing> sent = new TreeMap<>();
    @Nullable String alias;
    boolean areSealed;
  }

  private final Context context;
  private final RouteProtocol route;
  private final Initiator initiator;
  private final SealingPolicy policy;
  private final NodeId peer;
  private final Runnable onIdle;
  private final Alarm resumption;
  private final ReachClock clock;
  private final Map<Key, TopicQueue> topics = new LinkedHashMap<>();
  private @Nullable HandshakeRetry handshakes;

  PeerQueue(
      Context context,
      RouteProtocol route,
      Initiator initiator,
      SealingPolicy policy,
      NodeId peer,
      Runnable onIdle) {
    this.context = context;
    this.route = route;
    this.initiator = initiator;
    this.policy = policy;
    this.peer = peer;
    this.onIdle = onIdle;
    resumption = new Alarm(context, this::resume);
    clock = new ReachClock(context, peer);
  }

  void onPresenceChanged() {
    clock.onPresenceChanged();
    if (handshakes != null) {
      handshakes.onPresenceChanged();
    }
  }

  void add(Outgoing outgoing) {
    Key key = new Key(outgoing.call.topic(), outgoing.call.isRequest());
    TopicQueue topic = topics.computeIfAbsent(key, unused -> new TopicQueue());
    outgoing.listen(() -> remove(key, topic, outgoing), () -> forgetSessionOf(outgoing));
    topic.waiting.put(outgoing.serial, outgoing);
    sendWaiting(topic);
    if (topic.waiting.containsKey(outgoing.serial)) {
      setDeadline(outgoing, clock.nanos());
    }
  }

  /**
   * Seals a call anew that the peer could not open. The later ones on its topic were not taken
   * either, while any other may have been taken before the peer restarted.
   */
  void onUnknownSession(Header header) {
    for (TopicQueue topic : topics.values()) {
      Outgoing refused = topic.sent.get(header.serial());
      if (refused != null
          && refused.session != null
          && refused.session.id == header.session()
          && refused.withdrawals++ < MAX_WITHDRAWALS) {
        forgetSessionOf(refused);
        for (Outgoing later : List.copyOf(topic.sent.tailMap(header.serial(), true).values())) {
          if (later.session != null) {
            later.withdraw();
            topic.sent.remove(later.serial);
            topic.waiting.put(later.serial, later);
            setDeadline(later, clock.nanos());
          }
        }
        resumption.within(0);
        return;
      }
    }
  }

  @Override
  public boolean resume() {
    boolean lacksSession = false;
    for (TopicQueue topic : List.copyOf(topics.values())) {
      lacksSession |= sendWaiting(topic);
    }
    return lacksSession;
  }

  @Override
  public void onHandshakesOver() {
    handshakes = null;
    endIfIdle();
  }

  /** Tells whether calls are left that wait for a session. */
  private boolean sendWaiting(TopicQueue topic) {
    while (!topic.waiting.isEmpty()) {
      Outgoing next = topic.waiting.firstEntry().getValue();
      Rule rule = policy.ruleFor(peer);
      Session session = rule == Rule.UNSEALED ? null : initiator.sessionWith(peer);
      if (rule == Rule.REFUSE) {
        next.refuse(Reason.OTHER, "sealed.only is set, and no key is trusted for %s");
        continue;
      }
      if (session == null && rule != Rule.UNSEALED) {
        openSession().onWaiting();
        return true;
      }
      // Sealed and unsealed messages travel apart, and could overtake each other.
      if (topic.areSealed != (session != null) && !topic.sent.isEmpty() && !next.call.isRequest()) {
        return false;
      }
      long delay = context.signatures().delayNanos();
      if (session == null && delay > 0 && !next.call.unsealed().isSigned()) {
        resumption.within(delay);
        return false;
      }
      send(topic, next, session);
    }
    return false;
  }

  private void send(TopicQueue topic, Outgoing next, @Nullable Session session) {
    long now = context.nanos();
    next.deadline.close();
    topic.waiting.remove(next.serial);
    topic.sent.put(next.serial, next);
    topic.areSealed = session != null;
    if (session == null ? policy.isRetryDue(peer) : now - session.openedAt > policy.renewalNanos) {
      openSession();
    }
    if (session == null) {
      next.sendUnsealed(route, now);
      return;
    }
    if (topic.alias == null) {
      topic.alias = initiator.aliasOf(peer, next.call.topic());
    }
    next.sendSealed(route, now, session, topic.alias);
  }

  private HandshakeRetry openSession() {
    HandshakeRetry retry = handshakes;
    if (retry == null) {
      retry = new HandshakeRetry(context, initiator, policy, peer, clock, this);
      handshakes = retry;
      retry.start();
    }
    return retry;
  }

  private void forgetSessionOf(Outgoing outgoing) {
    if (outgoing.session != null) {
      initiator.forget(peer, outgoing.session);
    }
  }

  private void setDeadline(Outgoing outgoing, long since) {
    long step = ABSENT_BEACONS * context.beaconInterval().toNanos();
    Duration left = outgoing.timeLeft(context.nanos());
    boolean isLast = left != null && left.compareTo(Duration.ofDays(1)) < 0;
    long nanos = left == null ? step : isLast ? left.toNanos() : Duration.ofDays(1).toNanos();
    outgoing.deadline = context.after(nanos, () -> onDeadline(outgoing, since, isLast));
  }

  private void onDeadline(Outgoing outgoing, long since, boolean isLast) {
    long patience =
        Math.max(
            PATIENCE_BEACONS * context.beaconInterval().toNanos(),
            (context.stretch() > 1 ? SLOW_PATIENCE_ROUNDS : PATIENCE_ROUNDS)
                * context.roundNanos());
    boolean isAbsent = !context.isPresent(peer);
    boolean isOverdue = handshakes != null && clock.nanos() - since >= patience;
    Reason failure = handshakes == null ? null : handshakes.lastFailure();
    if (!isLast
        && (outgoing.call.time() != null || !(isAbsent || (isOverdue && !clock.isAsleep())))) {
      setDeadline(outgoing, since);
    } else if (isAbsent) {
      outgoing.refuse(Reason.ABSENT, "%s is not present");
    } else if (clock.isAsleep()) {
      outgoing.refuse(Reason.NO_RECEIPT, "%s or this node is asleep");
    } else if (handshakes == null || failure == Reason.OVERLOADED) {
      outgoing.refuse(Reason.OVERLOADED, "earlier messages kept it from leaving for %s");
    } else if (failure == Reason.ABSENT) {
      outgoing.refuse(Reason.ABSENT, "no route to %s was found");
    } else if (failure == Reason.OTHER) {
      outgoing.refuse(
          Reason.NO_RECEIPT,
          "it is to be sealed, and %s lacks the identity that is trusted for it");
    } else {
      outgoing.refuse(
          Reason.NO_RECEIPT,
          "it is to be sealed, and %s answered no handshake. It may be out of reach, be of the first release, or not trust this node");
    }
  }

  private void remove(Key key, TopicQueue topic, Outgoing outgoing) {
    topic.waiting.remove(outgoing.serial);
    topic.sent.remove(outgoing.serial);
    if (topic.sent.isEmpty() && topic.waiting.isEmpty()) {
      topics.remove(key, topic);
      endIfIdle();
    } else if (topic.sent.isEmpty()) {
      resumption.within(0);
    }
  }

  private void endIfIdle() {
    if (topics.isEmpty() && handshakes == null) {
      resumption.cancel();
      onIdle.run();
    }
  }
}
