package dev.earshot;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Broadcasts, direct messages and requests. Apps do not implement this interface.
 *
 * <p>A topic takes 1 to 256 bytes of UTF-8 and a payload up to 64 KiB; past that, the call throws
 * an {@link IllegalArgumentException}. Payloads are copied at the call. Futures fail with an {@link
 * EarshotException}: {@code OVERLOADED} at once while 8 MiB are pending for that peer or for
 * broadcast, or 16 MiB in all. Cancelling a future stops its work, though the message may have
 * left. Calls wait for {@link Earshot#whenReady}, and their time limits count from there.
 */
public interface Messages {
  /**
   * Sends to every other node, each of which gets it once. Completes when it has left this node;
   * there are no receipts. Broadcasts may overtake each other.
   */
  CompletableFuture<Void> broadcast(String topic, byte[] payload);

  /**
   * Sends to one peer, and completes when the message is queued for a listener there. Messages to
   * one peer on one topic arrive in the order of the calls, and once per run of that peer.
   *
   * <p>Fails with {@code ABSENT} if the peer does not turn up within a few seconds, and with {@code
   * NO_RECEIPT} if it restarts meanwhile, or takes nothing on this topic for too long.
   */
  CompletableFuture<Void> send(NodeId to, String topic, byte[] payload);

  /**
   * Does what {@link #send(NodeId, String, byte[])} does, but tries for exactly that long, and
   * holds the message while the peer is absent.
   */
  CompletableFuture<Void> send(NodeId to, String topic, byte[] payload, Duration keepTrying);

  /**
   * Asks one peer, and completes with its handler's answer. Until the timeout it waits for the peer
   * and for a handler. Fails with {@code OTHER}, and the cause as text, if the handler fails.
   */
  CompletableFuture<byte[]> request(NodeId to, String topic, byte[] payload, Duration timeout);

  /**
   * Tells whether direct messages, requests and streams to this peer are sealed from end to end.
   * They are if this node has an identity and trusts a key for the peer, unless the peer has shown
   * that it is of the first release. A receiver asks {@link Message#isSealed}.
   */
  default boolean isSealed(NodeId peer) {
    return false;
  }

  /** Receives the broadcasts and direct messages on a topic. A topic may have many listeners. */
  Subscription onMessage(String topic, Consumer<Message> listener);

  /**
   * Answers the requests on a topic, with up to 64 KiB. The handler is called for one request after
   * the other, and may complete its stages in any order.
   *
   * @throws IllegalStateException if the topic has a handler already
   */
  Subscription onRequest(String topic, Function<Message, CompletionStage<byte[]>> handler);
}
