package dev.earshot.core.schedule;

import dev.earshot.core.thread.ProtocolThread;

/**
 * The wait of one class of traffic for its next turn. Nodes that have heard the same thing would
 * all answer at once, so each first waits a random part of the contention window. Then it sends if
 * the channel is open. If not, it tries again at a random time after it opens, and in any case
 * sends once it has waited for as long as its fair share of the channel takes to pay.
 */
final class Contention {
  private final ProtocolThread loop;
  private final Channel channel;
  private boolean waiting;
  private long since;
  private long earliestAt;
  private long retryAt;
  private double fairJitter;
  private long lastAirtimeNanos;

  Contention(ProtocolThread loop, Channel channel) {
    this.loop = loop;
    this.channel = channel;
  }

  /**
   * Returns how long to wait before asking again, or 0 if the turn has come.
   *
   * @param airtimeNanos of what is queued. A task's frames are taken to be like the last ones
   * @param mayCollide whether neighbours may have the same reason to send now
   */
  long delayNanos(long airtimeNanos, boolean mayCollide) {
    long now = loop.nanos();
    if (!waiting) {
      waiting = true;
      since = now;
      earliestAt = retryAt = now + (mayCollide ? randomPartOfWindow() : 0);
      fairJitter = 0.5 + loop.random().nextDouble();
    }
    if (earliestAt - now > 0) {
      return earliestAt - now;
    }
    long fairWait = channel.fairWaitNanos(Math.max(airtimeNanos, lastAirtimeNanos));
    long untilFair = since + (long) (fairJitter * fairWait) - now;
    if (untilFair > 0 && retryAt - now <= 0 && channel.closedForNanos() > 0) {
      retryAt = now + channel.closedForNanos() + randomPartOfWindow();
    }
    return Math.max(0, Math.min(untilFair, retryAt - now));
  }

  void onSent(long airtimeNanos) {
    if (waiting && loop.nanos() != since) {
      channel.onWaited(loop.nanos() - since);
    }
    waiting = false;
    lastAirtimeNanos = airtimeNanos;
  }

  /** Ends the wait, since there is nothing to send any more. */
  void giveUp() {
    waiting = false;
  }

  private long randomPartOfWindow() {
    return loop.random().nextLong(channel.windowNanos() + 1);
  }
}
