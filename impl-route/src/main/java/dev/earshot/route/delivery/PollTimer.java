package dev.earshot.route.delivery;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Timers;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.Backoff;
import java.util.function.IntConsumer;

/** Tells a stream when to ask its peer what became of the messages in flight. */
final class PollTimer {
  private static final Backoff AFTER_SILENCE =
      new Backoff(MILLISECONDS.toNanos(500), SECONDS.toNanos(2));

  /** A full listener often has room again within milliseconds. */
  private static final Backoff AFTER_REFUSAL =
      new Backoff(MILLISECONDS.toNanos(4), SECONDS.toNanos(1));

  private final Timers timers;
  private final Alarm alarm;
  private final IntConsumer onDue;
  private long dueAt;
  private int unanswered;

  /** The listener is given the number of earlier polls that went unanswered. */
  PollTimer(Timers timers, IntConsumer onDue) {
    this.timers = timers;
    this.onDue = onDue;
    alarm = new Alarm(timers, this::onAlarm);
  }

  /** Starts the wait anew, given the peer's refusals in a row. */
  void restart(boolean isRefused, int refusals) {
    setTo(
        isRefused && unanswered == 0
            ? AFTER_REFUSAL.delayNanos(refusals)
            : AFTER_SILENCE.delayNanos(unanswered));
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
    dueAt = timers.nanos() + delayNanos;
    alarm.within(delayNanos);
  }

  private void onAlarm() {
    if (dueAt - timers.nanos() > 0) {
      alarm.within(dueAt - timers.nanos());
    } else {
      onDue.accept(unanswered++);
    }
  }
}
