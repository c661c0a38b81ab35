package dev.earshot.core.messages;

import dev.earshot.EarshotException.Reason;
import dev.earshot.Message;
import dev.earshot.Subscription;
import dev.earshot.core.calls.Calls;
import dev.earshot.core.calls.ListenerQueue;
import dev.earshot.core.metrics.Meters;
import dev.earshot.core.metrics.Warnings;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Recipient;
import dev.earshot.spi.Recipient.Verdict;
import dev.earshot.spi.Reply;
import dev.earshot.spi.Text;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The app's listeners and handlers by topic, each behind a bounded listener queue. */
public final class Topics implements Recipient {
  private static final int QUEUE_BYTES = 8 << 20;
  private static final int BYTES_PER_MESSAGE = 256;

  private record Listener(ListenerQueue queue, Consumer<Message> consumer) {}

  private record Handler(
      ListenerQueue queue, Function<Message, CompletionStage<byte[]>> function) {}

  private final ProtocolThread loop;
  private final Warnings warnings;
  private final Calls calls;
  private final Counter delivered;
  private final Counter skipped;
  private final Map<String, List<Listener>> listeners = new ConcurrentHashMap<>();
  private final Map<String, Handler> handlers = new ConcurrentHashMap<>();

  public Topics(Calls calls, ProtocolThread loop, Meters meters, Warnings warnings) {
    this.loop = loop;
    this.warnings = warnings;
    this.calls = calls;
    delivered = meters.counter("messages.delivered");
    skipped = meters.counter("messages.skipped");
  }

  static String tooLarge(String what, byte[] bytes) {
    return "The %s has %s bytes; the limit is %s (64 KiB)"
        .formatted(what, bytes.length, Limits.PAYLOAD_BYTES);
  }

  Subscription listen(String topic, Consumer<Message> consumer) {
    requireOpen();
    Listener listener = new Listener(calls.listenerQueue(QUEUE_BYTES), consumer);
    listeners.merge(
        topic, List.of(listener), (old, one) -> Stream.concat(old.stream(), one.stream()).toList());
    return () -> {
      listener.queue().close();
      listeners.computeIfPresent(
          topic,
          (unused, old) -> {
            List<Listener> rest = old.stream().filter(other -> !other.equals(listener)).toList();
            return rest.isEmpty() ? null : rest;
          });
    };
  }

  Subscription handle(String topic, Function<Message, CompletionStage<byte[]>> function) {
    requireOpen();
    Handler handler = new Handler(calls.listenerQueue(QUEUE_BYTES), function);
    if (handlers.putIfAbsent(topic, handler) != null) {
      throw new IllegalStateException(
          "The topic " + Text.quote(topic) + " has a handler already; close that one first.");
    }
    return () -> handlers.remove(topic, handler);
  }

  /** A listener that is full misses what another takes: it must not hold up the other. */
  @Override
  public Verdict offer(String topic, Message message) {
    List<Listener> all = listeners.getOrDefault(topic, List.of());
    if (all.isEmpty()) {
      return Verdict.NO_LISTENER;
    }
    int weight = weightOf(message);
    int full = 0;
    for (Listener listener : all) {
      if (!listener.queue().offer(() -> listener.consumer().accept(message), weight)) {
        full++;
      }
    }
    if (full == all.size()) {
      return Verdict.FULL;
    }
    if (full > 0 && all.stream().noneMatch(listener -> listener.queue().isClosed())) {
      skipped.add(full);
      warnings.once(
          "slow listener",
          "A listener on " + Text.quote(topic) + " has too much queued, and misses messages.");
    }
    delivered.increment();
    return Verdict.TAKEN;
  }

  @Override
  public Verdict ask(String topic, Message request, Reply<byte[]> answer) {
    Handler handler = handlers.get(topic);
    if (handler == null) {
      return Verdict.NO_LISTENER;
    }
    if (!handler.queue().offer(() -> run(topic, handler, request, answer), weightOf(request))) {
      return Verdict.FULL;
    }
    delivered.increment();
    return Verdict.TAKEN;
  }

  /** An exception goes to the requester. An error is this node's own fault as well. */
  private void run(String topic, Handler handler, Message request, Reply<byte[]> answer) {
    if (!handler.equals(handlers.get(topic))) {
      fail(answer, "It was closed before it got to the request");
    } else if (!answer.isDone()) {
      try {
        CompletionStage<byte[]> stage = handler.function().apply(request);
        if (stage == null) {
          fail(answer, "It returned null");
        } else {
          stage.whenComplete((bytes, failure) -> answer(answer, bytes, failure));
        }
      } catch (RuntimeException e) {
        answer(answer, null, e);
      } catch (Error e) {
        answer(answer, null, e);
        throw e;
      }
    }
  }

  private void answer(Reply<byte[]> answer, byte @Nullable [] bytes, @Nullable Throwable failure) {
    if (failure != null) {
      boolean wrapped = failure instanceof CompletionException && failure.getCause() != null;
      fail(answer, String.valueOf(wrapped ? failure.getCause() : failure));
    } else if (bytes == null) {
      fail(answer, "Its answer was null");
    } else if (bytes.length > Limits.PAYLOAD_BYTES) {
      fail(answer, tooLarge("answer", bytes));
    } else {
      byte[] copy = bytes.clone();
      loop.execute(() -> answer.complete(copy));
    }
  }

  private void fail(Reply<byte[]> answer, String cause) {
    loop.execute(() -> answer.fail(Reason.OTHER, cause));
  }

  private void requireOpen() {
    if (calls.isClosed()) {
      throw new IllegalStateException("The node is closed.");
    }
  }

  private static int weightOf(Message message) {
    return message.payload().length + BYTES_PER_MESSAGE;
  }
}
