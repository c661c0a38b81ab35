package dev.earshot.core.link;

import dev.earshot.core.schedule.Scheduler;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.Backoff;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Whether this node's unicasts reach one neighbour. The other direction is the neighbour's concern.
 *
 * <p>A receipt, which rides in a unicast that the neighbour sends anyway, is proof enough. When
 * unicasts keep going without one, a {@link UnicastCheck} decides. If that fails, the neighbour's
 * datagrams fall back to the transport's broadcast until a later check passes, each of which goes
 * to the next of its addresses. Only traffic starts a check, so an idle node sends none.
 */
final class UnicastPath {
  private static final int MAX_RETRY_INTERVALS = 16;

  private final ProtocolThread loop;
  private final Scheduler scheduler;
  private final LinkTiming timing;
  private final UnicastPaths paths;
  private final Neighbor neighbor;
  private final Alarm checkTimer;

  /** The latest check. It is kept once it has failed, since its echo may yet come. */
  private @Nullable UnicastCheck check;

  private boolean isChecking;
  private boolean isFallback;
  private boolean hasUnproved;
  private int failedRetries;

  /** A unicast from this time on has the path checked, unless a receipt follows. */
  private long doubtAt;

  /** Limits what checks cost where no receipts come, as from a neighbour of revision 0. */
  private long restUntil;

  UnicastPath(
      ProtocolThread loop,
      Scheduler scheduler,
      LinkTiming timing,
      UnicastPaths paths,
      Neighbor neighbor) {
    this.loop = loop;
    this.scheduler = scheduler;
    this.timing = timing;
    this.paths = paths;
    this.neighbor = neighbor;
    checkTimer = new Alarm(loop, this::beginCheck);
    restUntil = loop.nanos();
  }

  boolean isFallback() {
    return isFallback;
  }

  /**
   * Notes a datagram for the neighbour. The last one of an exchange never gets a receipt, so only
   * one that follows it after a while raises a doubt.
   */
  void onUnicast() {
    if (!hasUnproved) {
      doubtAfter(timing.intervalNanos() / 8);
    } else if (!isChecking && !checkTimer.isSet() && loop.nanos() - doubtAt >= 0) {
      checkTimer.within(isFallback ? 0 : Math.max(receiptTimeoutNanos(), restUntil - loop.nanos()));
    }
  }

  /** During a fallback, a receipt may be for a datagram that went by broadcast. */
  void onReceipt() {
    if (!isFallback) {
      stopChecking();
      hasUnproved = false;
    }
  }

  void onEcho(ByteBuffer frame, int self) {
    if (check != null) {
      check.onEcho(frame, self);
    }
  }

  /** Forgets the nonces, by which a listener could tie this node's next run to its last. */
  void beginRun() {
    stopChecking();
  }

  void close() {
    stopChecking();
    endFallback();
  }

  private long receiptTimeoutNanos() {
    return Math.max(
        timing.intervalNanos() / 4,
        neighbor.rtt.timeoutNanos() + 4 * scheduler.channel().roundNanos());
  }

  private void beginCheck() {
    isChecking = true;
    if (isFallback) {
      neighbor.addresses.tryNext();
    }
    check =
        new UnicastCheck(
            loop, scheduler, timing, neighbor, isFallback, this::onAnswered, this::onUnanswered);
    check.start();
  }

  private void onAnswered() {
    stopChecking();
    endFallback();
    hasUnproved = false;
    restUntil =
        loop.nanos() + Math.max(timing.intervalNanos(), 16 * scheduler.channel().roundNanos());
  }

  private void onUnanswered() {
    isChecking = false;
    long interval = timing.intervalNanos();
    if (isFallback) {
      Backoff retries = new Backoff(interval / 4, MAX_RETRY_INTERVALS * interval);
      doubtAfter(retries.jitteredNanos(failedRetries, loop.random()));
      failedRetries = Math.min(failedRetries + 1, Long.SIZE);
      if (failedRetries >= neighbor.addresses.count() - 1) {
        paths.onEveryAddressUnanswered(neighbor);
      }
    } else {
      isFallback = true;
      failedRetries = 0;
      checkTimer.within(interval / 8);
      paths.onFallback();
    }
  }

  private void doubtAfter(long delayNanos) {
    hasUnproved = true;
    doubtAt = loop.nanos() + delayNanos;
  }

  private void endFallback() {
    if (isFallback) {
      isFallback = false;
      paths.onFallbackEnded();
    }
  }

  void stopChecking() {
    checkTimer.cancel();
    isChecking = false;
    if (check != null) {
      check.stop();
      check = null;
    }
  }
}
