package dev.earshot.cli.gateway;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.cli.common.Json;
import java.math.BigDecimal;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The program at the other end, as one that is told of events and asked for answers. */
final class Program {
  static final int MAX_UNANSWERED = 1_000;
  static final long ANSWER_SECONDS = 600;

  final Handles handles = new Handles();

  /**
   * It is held while a line is handled. So a handle's first event follows the answer that names the
   * handle, and none follows the answer to its closing.
   */
  final Object turn = new Object();

  private final Output output;
  private final Map<String, CompletableFuture<@Nullable Object>> unanswered =
      new ConcurrentHashMap<>();
  private final AtomicLong requests = new AtomicLong();

  Program(Output output) {
    this.output = output;
  }

  static Json envelope() {
    return new Json().put("jsonrpc", "2.0");
  }

  /** Sends a notification. While the program is behind it waits, as a slow listener does. */
  void tell(String event, int handle, Json params) {
    send(handle, envelope().put("method", event).put("params", params.put("handle", handle)));
  }

  /** Sends a request, and completes with what the reader makes of its result. */
  <T> CompletableFuture<T> ask(
      String method, int handle, Json params, Function<@Nullable Object, T> reader) {
    if (unanswered.size() >= MAX_UNANSWERED) {
      return CompletableFuture.failedFuture(
          new IllegalStateException("The program has " + MAX_UNANSWERED + " requests unanswered"));
    }
    String id = "r" + requests.incrementAndGet();
    CompletableFuture<@Nullable Object> answer = new CompletableFuture<>();
    unanswered.put(id, answer);
    Json request =
        envelope().put("id", id).put("method", method).put("params", params.put("handle", handle));
    if (!send(handle, request)) {
      answer.completeExceptionally(new IllegalStateException("The program no longer answers"));
    }
    return answer
        .orTimeout(ANSWER_SECONDS, SECONDS)
        .whenComplete((result, failure) -> unanswered.remove(id))
        .thenApply(reader);
  }

  /** Takes a response. One for which no request waits any longer is dropped. */
  void onResponse(Map<?, ?> response) {
    Object id = response.get("id");
    CompletableFuture<@Nullable Object> answer =
        id instanceof String text ? unanswered.get(text) : null;
    if (answer == null) {
      return;
    }
    Object error = response.get("error");
    if (error == null) {
      answer.complete(response.get("result"));
    } else {
      Object message = error instanceof Map<?, ?> fields ? fields.get("message") : error;
      answer.completeExceptionally(new IllegalStateException(String.valueOf(message)));
    }
  }

  /** Closes all that it has opened, and fails what it has not answered. */
  void leave() {
    synchronized (turn) {
      handles.closeAll();
    }
    for (CompletableFuture<@Nullable Object> answer : unanswered.values()) {
      answer.completeExceptionally(new IllegalStateException("The program has ended"));
    }
  }

  static boolean isId(@Nullable Object id) {
    return id == null || id instanceof String || id instanceof BigDecimal;
  }

  private boolean send(int handle, Json message) {
    String line = message.toString();
    try {
      output.awaitRoom();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
    synchronized (turn) {
      boolean isOpen = handles.isOpen(handle);
      if (isOpen) {
        output.add(line);
      }
      return isOpen;
    }
  }
}
