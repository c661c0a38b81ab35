package dev.earshot.core.security;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Timers;
import dev.earshot.toolkit.time.Pacer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Limits signatures to half of the protocol thread's time, so that beacons still leave on time. */
final class SignatureBudget {
  /** The least that a signature is charged. In virtual time, every signature costs this. */
  private static final long MIN_COST_NANOS = MILLISECONDS.toNanos(1);

  /** Anything longer was a pause of the process. */
  private static final long MAX_COST_NANOS = MILLISECONDS.toNanos(200);

  private static final int BURST_NANOS = (int) MILLISECONDS.toNanos(100);

  /** Past this backlog even the frame at hand gets no checks, or neighbours would give up on us. */
  private static final long MAX_BACKLOG_NANOS = SECONDS.toNanos(2);

  private final Timers clock;
  private final Pacer pacer;

  SignatureBudget(Timers clock) {
    this.clock = clock;
    pacer = new Pacer((int) SECONDS.toNanos(1), BURST_NANOS, clock.nanos());
  }

  /** Does the work, and charges twice the time that it took. */
  <T extends @Nullable Object> T charge(Supplier<T> work) {
    long began = clock.nanos();
    T result = work.get();
    long cost = 2 * (clock.nanos() - began);
    pacer.sent(Math.max(MIN_COST_NANOS, Math.min(MAX_COST_NANOS, cost)), began);
    return result;
  }

  long delayNanos() {
    return pacer.delayNanos(clock.nanos());
  }

  boolean isExhausted() {
    return delayNanos() > MAX_BACKLOG_NANOS;
  }
}
