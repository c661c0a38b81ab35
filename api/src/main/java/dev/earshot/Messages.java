package dev.earshot;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;

/** Broadcasts, direct messages and requests. Apps do not implement this interface. */
public interface Messages {
  /** Sends to every other node. Completes once sent. */
  CompletableFuture<Void> broadcast(String topic, byte[] payload);

  /** Sends to one peer. Completes when the message is queued for a listener there. */
  CompletableFuture<Void> send(NodeId to, String topic, byte[] payload);

  /** Sends to one peer, and keeps trying for that long, also while the peer is absent. */
  CompletableFuture<Void> send(NodeId to, String topic, byte[] payload, Duration keepTrying);

  /** Asks one peer, and completes with its handler's answer. */
  CompletableFuture<byte[]> request(NodeId to, String topic, byte[] payload, Duration timeout);

  /** Receives the broadcasts and direct messages on a topic. */
  Subscription onMessage(String topic, Consumer<Message> listener);

  /** Answers the requests on a topic. */
  Subscription onRequest(String topic, Function<Message, CompletionStage<byte[]>> handler);
}
