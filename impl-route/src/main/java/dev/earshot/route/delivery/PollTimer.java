package dev.earshot.route.delivery;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Context;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.Backoff;
import java.util.function.IntConsumer;

/** Tells a stream when to ask its peer what became of the messages in flight. */
final class PollTimer {
  private static final Backoff AFTER_SILENCE =
      new Backoff(MILLISECONDS.toNanos(500), SECONDS.toNanos(2));

  /** A message and its receipt wait for a turn at each of a few hops. */
  private static final int SILENCE_ROUNDS = 16;

  /** On a slow link a relay may be waiting for its duty, and polls would only queue behind. */
  private static final int SLOW_SILENCE_BEACONS = 4;

  private static final int MAX_BACKOFF = 8;

  /** A full listener often has room again within milliseconds. */
  private static final Backoff AFTER_REFUSAL =
      new Backoff(MILLISECONDS.toNanos(4), SECONDS.toNanos(1));

  private final Context context;
  private final Alarm alarm;
  private final IntConsumer onDue;
  private long dueAt;
  private int unanswered;

  /** The listener is given the number of earlier polls that went unanswered. */
  PollTimer(Context context, IntConsumer onDue) {
    this.context = context;
    this.onDue = onDue;
    alarm = new Alarm(context, this::onAlarm);
  }

  /** Starts the wait anew, given the peer's refusals in a row. */
  void restart(boolean isRefused, int refusals) {
    long least =
        context.stretch() > 1 ? SLOW_SILENCE_BEACONS * context.beaconInterval().toNanos() : 0;
    long rounds = Math.max(least, SILENCE_ROUNDS * context.roundNanos());
    setTo(
        isRefused && unanswered == 0
            ? refusalNanos(refusals)
            : AFTER_SILENCE.delayNanos(unanswered)
                + new Backoff(rounds, MAX_BACKOFF * rounds).delayNanos(unanswered));
  }

  private long refusalNanos(int refusals) {
    long interval = context.beaconInterval().toNanos();
    return context.stretch() > 1
        ? new Backoff(interval / 4, 4 * interval).delayNanos(refusals)
        : AFTER_REFUSAL.delayNanos(refusals);
  }

  void pollSoon() {
    setTo(AFTER_REFUSAL.firstNanos());
  }

  void resetBackoff() {
    unanswered = 0;
  }

  boolean isSet() {
    return alarm.isSet();
  }

  void cancel() {
    alarm.cancel();
  }

  private void setTo(long delayNanos) {
    dueAt = context.nanos() + delayNanos;
    alarm.within(delayNanos);
  }

  private void onAlarm() {
    if (dueAt - context.nanos() > 0) {
      alarm.within(dueAt - context.nanos());
    } else {
      onDue.accept(unanswered++);
    }
  }
}
