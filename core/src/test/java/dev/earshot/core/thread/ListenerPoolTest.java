package dev.earshot.core.thread;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.RepeatedTest;

class ListenerPoolTest {
  /** Repeated, since a second thread may get to the next task first. */
  @RepeatedTest(10)
  void aListenersInterruptDoesNotReachTheNext() {
    ListenerPool pool = new ListenerPool();
    pool.windDown();
    CompletableFuture<Boolean> interrupted = new CompletableFuture<>();
    Runnable next = () -> interrupted.complete(Thread.currentThread().isInterrupted());

    pool.execute(
        () -> {
          pool.execute(next);
          Thread.currentThread().interrupt();
        });

    assertThat(interrupted).succeedsWithin(Duration.ofSeconds(30)).isEqualTo(false);
  }
}
