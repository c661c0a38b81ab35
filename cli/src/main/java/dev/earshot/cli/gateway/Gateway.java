package dev.earshot.cli.gateway;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Earshot;
import dev.earshot.EarshotException;
import dev.earshot.cli.common.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Serves JSON-RPC 2.0 for one node, on a pair of streams. */
final class Gateway {
  static final int MAX_OPEN_CALLS = 10_000;
  static final int MAX_BATCH = 100;

  /** At the end of input, calls that are under way get this long. */
  static final long LINGER_SECONDS = 5;

  final Methods methods = new Methods();

  private final Earshot node;
  private final OutputStream out;
  private final Output output = new Output();
  private final Program program = new Program(output);
  private final Set<CompletableFuture<?>> openCalls = ConcurrentHashMap.newKeySet();

  /** Each completes once the answer to a line has been queued. */
  private final Set<CompletableFuture<?>> openLines = ConcurrentHashMap.newKeySet();

  Gateway(Earshot node, OutputStream out) {
    this.node = node;
    this.out = out;
    PresenceMethods.addTo(methods, node, program);
    OfferMethods.addTo(methods, node, program);
    NeighborMethods.addTo(methods, node);
    MessageMethods.addTo(methods, node, program);
    ServiceMethods.addTo(methods, node, program);
    methods.addAction("close", "handle", params -> program.handles.close(params.integer("handle")));
  }

  /** Serves until the input ends or the output's reader has gone, and then closes the node. */
  void serve(InputStream in) {
    output.start(out);
    CompletableFuture<Void> inputEnded = new CompletableFuture<>();
    Thread reader = new Thread(() -> read(new Input(in), inputEnded), "earshot-gateway-in");
    reader.setDaemon(true);
    reader.start();
    CompletableFuture.anyOf(inputEnded, output.ended).join();
    program.leave();
    CompletableFuture.anyOf(allOf(openLines), output.ended)
        .completeOnTimeout(this, LINGER_SECONDS, SECONDS)
        .join();
    EarshotException closed =
        new EarshotException(EarshotException.Reason.CLOSED, "The input ended before the call did");
    openCalls.forEach(call -> call.completeExceptionally(closed));
    allOf(openLines).join();
    output.close();
    node.close();
    output.ended.join();
  }

  private void read(Input input, CompletableFuture<Void> ended) {
    try {
      for (byte[] line = input.readLine(); line != null; line = input.readLine()) {
        if (!Input.isBlank(line)) {
          output.awaitRoom();
          synchronized (program.turn) {
            track(openLines, onLine(line).thenAccept(answer -> answer.ifPresent(output::add)));
          }
        }
      }
    } catch (IOException | InterruptedException e) {
      ended.completeExceptionally(e);
    } finally {
      ended.complete(null);
    }
  }

  private CompletableFuture<? extends Optional<?>> onLine(byte[] line) {
    Object json;
    try {
      json = Input.parse(line);
    } catch (RpcError e) {
      return refusal(null, e);
    }
    if (!(json instanceof List<?> batch)) {
      return onMessage(json);
    }
    if (batch.isEmpty() || batch.size() > MAX_BATCH) {
      return invalid(null, "A batch takes 1 to " + MAX_BATCH + " calls");
    }
    List<CompletableFuture<Optional<Json>>> parts = batch.stream().map(this::onMessage).toList();
    return allOf(parts)
        .thenApply(
            done -> {
              List<Json> answers = parts.stream().flatMap(part -> part.join().stream()).toList();
              return Optional.of(answers).filter(all -> !all.isEmpty());
            });
  }

  private CompletableFuture<Optional<Json>> onMessage(@Nullable Object json) {
    if (!(json instanceof Map<?, ?> message)) {
      return invalid(null, "A call is a JSON object");
    }
    Object id = message.get("id");
    if (!Program.isId(id)) {
      return invalid(null, "An id is a string or a number");
    }
    if (!message.containsKey("method")
        && (message.containsKey("result") || message.containsKey("error"))) {
      // A response is never answered, or two ends could trade errors for ever.
      program.onResponse(message);
      return completedFuture(Optional.empty());
    }
    Object params = message.get("params");
    if (!"2.0".equals(message.get("jsonrpc"))) {
      return invalid(id, "A call has \"jsonrpc\": \"2.0\"");
    } else if (params != null && !(params instanceof Map) && !(params instanceof List)) {
      return invalid(id, "The params of a call are an object");
    } else if (message.get("method") instanceof String method) {
      return call(method, params)
          .handle((result, failure) -> answer(message, method, result, failure));
    }
    return invalid(id, "A call has a method, which is a string");
  }

  private CompletableFuture<?> call(String method, @Nullable Object params) {
    try {
      if (openCalls.size() >= MAX_OPEN_CALLS) {
        throw new EarshotException(
            EarshotException.Reason.OVERLOADED, MAX_OPEN_CALLS + " calls are under way");
      }
      CompletableFuture<?> result = methods.call(method, params);
      track(openCalls, result);
      return result.isDone() ? result : result.thenApply(this::unlessUnread);
    } catch (IOException | RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private @Nullable Object unlessUnread(@Nullable Object result) {
    if (result != null && !output.hasRoomForAnswers()) {
      throw new EarshotException(
          EarshotException.Reason.OVERLOADED, "The result was dropped: too much output is unread");
    }
    return result;
  }

  /** A call without an id gets no answer, so its failure goes to the log. */
  private static Optional<Json> answer(
      Map<?, ?> call, String method, @Nullable Object result, @Nullable Throwable failure) {
    if (call.containsKey("id")) {
      Json answer = Program.envelope().put("id", call.get("id"));
      return Optional.of(
          failure == null
              ? answer.put("result", result)
              : answer.put("error", RpcError.toJson(failure)));
    }
    if (failure != null) {
      System.getLogger("dev.earshot")
          .log(
              System.Logger.Level.WARNING,
              "A call of " + method + " without an id failed: " + RpcError.toJson(failure));
    }
    return Optional.empty();
  }

  private static CompletableFuture<Optional<Json>> invalid(@Nullable Object id, String message) {
    return refusal(id, new RpcError(RpcError.INVALID_REQUEST, message));
  }

  private static CompletableFuture<Optional<Json>> refusal(@Nullable Object id, RpcError error) {
    return completedFuture(
        Optional.of(Program.envelope().put("id", id).put("error", RpcError.toJson(error))));
  }

  @SuppressWarnings("CollectionUndefinedEquality") // A future is equal to itself alone.
  private static void track(Set<CompletableFuture<?>> open, CompletableFuture<?> future) {
    if (!future.isDone()) {
      open.add(future);
      var unused = future.whenComplete((result, failure) -> open.remove(future));
    }
  }

  private static CompletableFuture<Void> allOf(Collection<? extends CompletableFuture<?>> futures) {
    return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new));
  }
}
