package dev.earshot.core;

import dev.earshot.Message;
import dev.earshot.Messages;
import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.spi.BroadcastProtocol;
import dev.earshot.spi.RouteProtocol;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;

/** The app's calls to send and receive messages. */
final class MessageCalls implements Messages {
  private final Engine engine;
  private final Calls calls;

  MessageCalls(Engine engine, Calls calls) {
    this.engine = engine;
    this.calls = calls;
  }

  @Override
  public CompletableFuture<Void> broadcast(String topic, byte[] payload) {
    BroadcastProtocol protocol = engine.require(BroadcastProtocol.class);
    byte[] copy = payload.clone();
    return calls.callWhenReady(reply -> protocol.broadcast(topic, copy, reply));
  }

  @Override
  public CompletableFuture<Void> send(NodeId to, String topic, byte[] payload) {
    return send(to, topic, payload, Duration.ZERO);
  }

  @Override
  public CompletableFuture<Void> send(NodeId to, String topic, byte[] payload, Duration keep) {
    RouteProtocol protocol = engine.require(RouteProtocol.class);
    byte[] copy = payload.clone();
    return calls.callWhenReady(reply -> protocol.send(to, topic, copy, keep, reply));
  }

  @Override
  public CompletableFuture<byte[]> request(
      NodeId to, String topic, byte[] payload, Duration timeout) {
    RouteProtocol protocol = engine.require(RouteProtocol.class);
    byte[] copy = payload.clone();
    return calls.callWhenReady(reply -> protocol.request(to, topic, copy, timeout, reply));
  }

  @Override
  public Subscription onMessage(String topic, Consumer<Message> listener) {
    throw engine.lineup.missing(Kind.BROADCAST);
  }

  @Override
  public Subscription onRequest(String topic, Function<Message, CompletionStage<byte[]>> handler) {
    throw engine.lineup.missing(Kind.ROUTE);
  }
}
