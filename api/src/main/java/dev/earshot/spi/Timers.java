package dev.earshot.spi;

import dev.earshot.Subscription;
import java.time.Duration;

/** A node's monotonic clock, and timers on its protocol thread. */
@Experimental
public interface Timers {
  /** Returns the monotonic clock. It may be negative; only differences mean anything. */
  long nanos();

  /** Runs the task after the delay, never within this call. Closing the result cancels it. */
  Subscription after(long delayNanos, Runnable task);

  /** Does what {@link #after(long, Runnable)} does. */
  default Subscription after(Duration delay, Runnable task) {
    return after(delay.toNanos(), task);
  }
}
