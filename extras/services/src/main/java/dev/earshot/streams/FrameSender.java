package dev.earshot.streams;

import dev.earshot.Messages;
import dev.earshot.NodeId;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Sends frames as direct messages. For use under the multiplexer's lock, as are its callbacks. */
final class FrameSender {
  /** Well below what a node lets be pending, so that the app's own messages find room. */
  private static final int MAX_BYTES = 4 << 20;

  private static final int MAX_RESETS = 2_000;

  /** A peer that was out of reach for a while may still believe in the stream. */
  private static final Duration HOLD_RESET = Duration.ofMinutes(2);

  @FunctionalInterface
  interface Outcome {
    void onEnded(@Nullable Throwable failure);
  }

  private final Object lock;
  private final Messages messages;
  private final Executor executor;
  private int bytes;
  private int resets;

  FrameSender(Object lock, Messages messages, Executor executor) {
    this.lock = lock;
    this.messages = messages;
    this.executor = executor;
  }

  boolean hasRoom() {
    return bytes < MAX_BYTES;
  }

  /** The outcome is never told within this call. */
  void send(NodeId to, String topic, Frame frame, Outcome outcome) {
    int length = frame.body().length;
    bytes += length;
    whenEnded(
        messages.send(to, topic, frame.encode()),
        failure -> {
          bytes -= length;
          outcome.onEnded(failure);
        });
  }

  /** Tells the peer that the stream is no more. Past the bound, its next frame asks again. */
  void reset(NodeId to, long remoteId, String reason) {
    if (resets >= MAX_RESETS) {
      return;
    }
    resets++;
    Frame frame = Frame.of(Frame.RESET, remoteId, reason);
    send(
        to,
        Lane.topic(0),
        frame,
        failure -> {
          if (failure == null) {
            resets--;
          } else {
            whenEnded(
                messages.send(to, Lane.topic(0), frame.encode(), HOLD_RESET), last -> resets--);
          }
        });
  }

  private void whenEnded(CompletableFuture<Void> sent, Outcome outcome) {
    var unused =
        sent.whenComplete(
            (result, failure) -> {
              if (Thread.holdsLock(lock)) {
                executor.execute(() -> tell(outcome, failure));
              } else {
                tell(outcome, failure);
              }
            });
  }

  private void tell(Outcome outcome, @Nullable Throwable failure) {
    synchronized (lock) {
      outcome.onEnded(failure);
    }
  }
}
