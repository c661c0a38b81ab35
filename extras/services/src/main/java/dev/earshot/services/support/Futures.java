package dev.earshot.services.support;

import dev.earshot.Earshot;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Futures that behave as a node's own do. They complete on its listener threads, so the app's code
 * never runs under a lock of this library, and in a simulation they refuse to be waited for.
 */
public final class Futures {
  private final CompletableFuture<?> prototype;
  private final Executor executor;

  public Futures(Earshot node) {
    prototype = node.whenClosed();
    executor = node.executor();
  }

  public Executor executor() {
    return executor;
  }

  public <T> CompletableFuture<T> create() {
    return prototype.newIncompleteFuture();
  }

  public <T> void complete(CompletableFuture<T> future, @Nullable T value) {
    executor.execute(() -> future.complete(value));
  }

  public void fail(CompletableFuture<?> future, Throwable failure) {
    executor.execute(() -> future.completeExceptionally(failure));
  }

  /** Returns the failure without the wrapper that a dependent future puts around it. */
  public static Throwable causeOf(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof CompletionException && cause != null ? cause : failure;
  }

  public static String messageOf(Throwable failure) {
    Throwable cause = causeOf(failure);
    String message = cause.getMessage();
    return message == null ? cause.toString() : message;
  }
}
