package dev.earshot.core.session;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.EarshotException.Reason;
import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.core.session.SealingPolicy.Rule;
import dev.earshot.spi.Context;
import dev.earshot.spi.Text;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.Backoff;
import org.jspecify.annotations.Nullable;

/**
 * Repeats the handshake with one peer while calls wait for it, and meanwhile looks out for the name
 * by which that peer shows that it cannot seal.
 */
final class HandshakeRetry {
  /** The calls to the peer. */
  interface Waiting {
    /** Sends what can go now, and tells whether any call still waits for a session. */
    boolean resume();

    void onHandshakesOver();
  }

  private static final int FIRST_TIMEOUT_BEACONS = 3;
  private static final int TIMEOUT_ROUNDS = 64;
  private static final int MAX_TIMEOUT_GROWTH = 16;
  private static final int MAX_PAUSE_BEACONS = 8;
  private static final int LOOKS_PER_BEACON = 4;
  private static final long FIRST_PAUSE_NANOS = MILLISECONDS.toNanos(20);

  private final Context context;
  private final Initiator initiator;
  private final SealingPolicy policy;
  private final NodeId peer;
  private final ReachClock clock;
  private final Waiting waiting;
  private final Alarm nextAttempt;
  private final Alarm nextLook;
  private Subscription following = () -> {};
  private @Nullable RouteCall attempt;
  private @Nullable Reason lastFailure;
  private int failures;
  private int looks;
  private boolean awaitsWaking;

  /** From when silence may mean that the peer cannot seal, on the {@link ReachClock}. */
  private long silentAt;

  HandshakeRetry(
      Context context,
      Initiator initiator,
      SealingPolicy policy,
      NodeId peer,
      ReachClock clock,
      Waiting waiting) {
    this.context = context;
    this.initiator = initiator;
    this.policy = policy;
    this.peer = peer;
    this.clock = clock;
    this.waiting = waiting;
    nextAttempt = new Alarm(context, this::attempt);
    nextLook = new Alarm(context, this::look);
  }

  void start() {
    following = policy.follow(peer);
    silentAt = clock.nanos() + firstTimeoutNanos();
    nextLook.within(FIRST_PAUSE_NANOS);
    attempt();
  }

  /** Returns why the last handshake failed, as {@link Initiator#open} says. */
  @Nullable Reason lastFailure() {
    return lastFailure;
  }

  /** A peer that has woken may soon sleep again, and gets its handshake at once. */
  void onPresenceChanged() {
    if (clock.isAsleep()) {
      failures = 0;
      nextAttempt.within(0);
    } else if (awaitsWaking) {
      nextAttempt.within(0);
    }
  }

  private long firstTimeoutNanos() {
    return FIRST_TIMEOUT_BEACONS * context.beaconInterval().toNanos()
        + TIMEOUT_ROUNDS * context.roundNanos();
  }

  private void attempt() {
    if (attempt != null && !attempt.isDone()) {
      return;
    }
    awaitsWaking = clock.isAsleep();
    if (awaitsWaking) {
      return;
    }
    long first = firstTimeoutNanos();
    long timeout = new Backoff(first, MAX_TIMEOUT_GROWTH * first).delayNanos(failures);
    attempt = initiator.open(peer, timeout, this::onOpen, (reason, text) -> onFailure(reason));
  }

  private void onOpen() {
    policy.onSealed(peer);
    waiting.resume();
    stop();
  }

  private void onFailure(Reason reason) {
    lastFailure = reason;
    boolean isSilent = reason == Reason.NO_RECEIPT && clock.nanos() >= silentAt;
    if ((isSilent || reason == Reason.OTHER) && policy.ruleFor(peer) != Rule.SEAL) {
      giveUpSealing();
    }
    if (!waiting.resume()) {
      stop();
      return;
    }
    // Nothing reached a peer that was away, and it should get a handshake as soon as it is back.
    boolean wasAway = reason == Reason.ABSENT ? !context.isPresent(peer) : clock.isAsleep();
    failures = wasAway ? 0 : failures + 1;
    long longest = MAX_PAUSE_BEACONS * context.beaconInterval().toNanos();
    nextAttempt.within(
        new Backoff(FIRST_PAUSE_NANOS, Math.max(FIRST_PAUSE_NANOS, longest))
            .jitteredNanos(failures, context.random()));
  }

  private void giveUpSealing() {
    if (policy.ruleFor(peer) == Rule.TRY && context.signatures().verifies(peer)) {
      context.warnOnce(
          "unsealed",
          "%s answered no handshake, and gets direct messages unsealed. Either it is of the first release, or a relay is in the way: without its signed name, this node cannot tell. sealed.only refuses such peers."
              .formatted(Text.quote(peer.value())));
    }
    policy.onSilence(peer);
  }

  /** Only a handshake that decides between sealed and unsealed, or renews, outlives its calls. */
  private void look() {
    if (waiting.resume()) {
      long longest = context.beaconInterval().toNanos() / LOOKS_PER_BEACON;
      nextLook.within(
          new Backoff(FIRST_PAUSE_NANOS, Math.max(FIRST_PAUSE_NANOS, longest)).delayNanos(looks++));
    } else if (policy.ruleFor(peer) != Rule.TRY
        && !policy.isRetryDue(peer)
        && initiator.sessionWith(peer) == null) {
      stop();
    }
  }

  /** Learns that a call has begun to wait. */
  void onWaiting() {
    if (!nextLook.isSet()) {
      nextLook.within(FIRST_PAUSE_NANOS);
    }
  }

  private void stop() {
    nextAttempt.cancel();
    nextLook.cancel();
    following.close();
    if (attempt != null) {
      attempt.cancel();
    }
    waiting.onHandshakesOver();
  }
}
