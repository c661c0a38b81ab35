package dev.earshot.udp.socket;

import java.util.Collection;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Joins the steps of opening and closing sockets. */
public final class Futures {
  private Futures() {}

  public static CompletableFuture<?> done() {
    return CompletableFuture.completedFuture(true);
  }

  /** Takes a step now, and returns its result or its failure. */
  public static <T> CompletableFuture<T> of(Callable<T> step) {
    try {
      return CompletableFuture.completedFuture(step.call());
    } catch (Exception e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  /** Completes when all have, and fails then if any has failed. */
  public static CompletableFuture<?> all(Collection<? extends CompletableFuture<?>> steps) {
    return CompletableFuture.allOf(steps.toArray(new CompletableFuture<?>[0]));
  }

  /** Completes when the step has, and never fails. */
  public static CompletableFuture<?> ended(CompletableFuture<?> step) {
    return step.handle((result, failure) -> true);
  }

  public static CompletableFuture<?> delay(EventLoop loop, long nanos) {
    CompletableFuture<Boolean> over = new CompletableFuture<>();
    loop.schedule(nanos, () -> over.complete(true));
    return over;
  }

  /** Returns a failure without the wrapper that dependent futures add. */
  public static Throwable cause(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof CompletionException && cause != null ? cause : failure;
  }
}
