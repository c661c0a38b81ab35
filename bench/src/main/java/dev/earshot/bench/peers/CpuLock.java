package dev.earshot.bench.peers;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;

/**
 * Gives trials turns at the processor, so that one's event is not timed while another's JVM starts.
 * A turn has a limit, since a step that takes longer is waiting for a timer.
 */
final class CpuLock {
  private final Semaphore free = new Semaphore(1, true);

  void take(Duration limit, Runnable step) {
    free.acquireUninterruptibly();
    CompletableFuture<Boolean> over = new CompletableFuture<>();
    var unused = over.completeOnTimeout(true, limit.toNanos(), NANOSECONDS).thenRun(free::release);
    try {
      step.run();
    } finally {
      over.complete(true);
    }
  }
}
