package dev.earshot.core.messages;

import static java.util.Objects.requireNonNull;

import dev.earshot.EarshotException.Reason;
import dev.earshot.Echo;
import dev.earshot.Message;
import dev.earshot.Messages;
import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.core.calls.Calls;
import dev.earshot.core.config.Kind;
import dev.earshot.core.link.LocalRun;
import dev.earshot.core.metrics.Drops;
import dev.earshot.core.metrics.Meters;
import dev.earshot.core.security.SignatureService;
import dev.earshot.core.security.SignedPayload;
import dev.earshot.core.service.Services;
import dev.earshot.spi.BroadcastProtocol;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Reply;
import dev.earshot.spi.RouteProtocol;
import dev.earshot.spi.Signatures;
import dev.earshot.spi.Signatures.Purpose;
import dev.earshot.spi.Text;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The app's calls to send and receive messages. */
public final class MessageCalls implements Messages {
  private final Services services;
  private final Signatures signatures;
  private final Calls calls;
  private final Topics topics;
  private final PayloadAuthenticator authenticator;
  private final PendingMessages pending;

  public MessageCalls(
      Calls calls,
      Services services,
      Topics topics,
      LocalRun self,
      SignatureService signatures,
      Drops drops,
      Meters meters) {
    this.services = services;
    this.signatures = signatures;
    this.calls = calls;
    this.topics = topics;
    authenticator = new PayloadAuthenticator(self, signatures, drops, topics);
    pending = new PendingMessages(meters);
    BroadcastProtocol broadcast = services.find(BroadcastProtocol.class);
    if (broadcast != null) {
      broadcast.deliverTo(authenticator.recipient(Purpose.BROADCAST));
    }
    RouteProtocol route = services.find(RouteProtocol.class);
    if (route != null) {
      route.deliverTo(authenticator.recipient(Purpose.MESSAGE));
    }
  }

  @Override
  public CompletableFuture<Void> broadcast(String topic, byte[] payload) {
    String name = checked(topic, payload);
    BroadcastProtocol protocol = services.require(BroadcastProtocol.class);
    return submit(
        null,
        authenticator.sign(Purpose.BROADCAST, null, name, payload),
        (bytes, reply) -> protocol.broadcast(name, bytes, reply));
  }

  @Override
  public CompletableFuture<Void> send(NodeId to, String topic, byte[] payload) {
    return sendFor(to, topic, payload, null);
  }

  @Override
  public CompletableFuture<Void> send(
      NodeId to, String topic, byte[] payload, Duration keepTrying) {
    return sendFor(to, topic, payload, positive("time to keep trying", keepTrying));
  }

  private CompletableFuture<Void> sendFor(
      NodeId to, String topic, byte[] payload, @Nullable Duration time) {
    requireNonNull(to, "to");
    String name = checked(topic, payload);
    RouteProtocol protocol = services.require(RouteProtocol.class);
    return submit(
        to,
        authenticator.sign(Purpose.MESSAGE, to, name, payload),
        (bytes, reply) -> protocol.send(to, name, bytes, time, reply));
  }

  @Override
  public CompletableFuture<byte[]> request(
      NodeId to, String topic, byte[] payload, Duration timeout) {
    requireNonNull(to, "to");
    positive("timeout", timeout);
    String name = checked(topic, payload);
    RouteProtocol protocol = services.require(RouteProtocol.class);
    if (!signatures.shows(to)) {
      return calls.failed(
          Reason.OTHER,
          "With trust.only, an answer from %s would be refused: no key is trusted for that id."
              .formatted(Text.quote(to.value())));
    }
    SignedPayload signed = authenticator.sign(Purpose.REQUEST, to, name, payload);
    SignedPayload.MessageId id = signed.id();
    return submit(
        to,
        signed,
        (bytes, reply) ->
            protocol.request(
                to, name, bytes, timeout, authenticator.awaitAnswer(to, name, id, reply)));
  }

  /** A ping counts as a pending message, so that it is bounded like one. */
  public CompletableFuture<Echo> ping(NodeId to) {
    RouteProtocol protocol = services.require(RouteProtocol.class);
    return submit(to, 0, reply -> protocol.ping(to, reply));
  }

  @Override
  public Subscription onMessage(String topic, Consumer<Message> listener) {
    if (!services.runs(Kind.BROADCAST) && !services.runs(Kind.ROUTE)) {
      throw new IllegalStateException(
          services.missing(Kind.BROADCAST).getMessage()
              + " "
              + services.missing(Kind.ROUTE).getMessage());
    }
    return topics.listen(checked(topic), requireNonNull(listener, "listener"));
  }

  @Override
  public Subscription onRequest(String topic, Function<Message, CompletionStage<byte[]>> handler) {
    services.require(RouteProtocol.class);
    return topics.handle(checked(topic), requireNonNull(handler, "handler"));
  }

  private <T> CompletableFuture<T> submit(
      @Nullable NodeId to, SignedPayload signed, BiConsumer<byte[], Reply<T>> work) {
    byte[] copy = signed.encode();
    return submit(to, signed.payload().length, reply -> work.accept(copy, reply));
  }

  private <T> CompletableFuture<T> submit(
      @Nullable NodeId to, int payloadBytes, Consumer<Reply<T>> work) {
    PendingMessages.Reservation reservation = pending.reserve(to, payloadBytes);
    if (reservation == null) {
      return calls.failed(Reason.OVERLOADED, pending.refusal(to));
    }
    CompletableFuture<T> future =
        calls.callWhenReady(reply -> work.accept(reservation.endingWith(reply)));
    var unused = future.whenComplete((value, failure) -> reservation.release());
    return future;
  }

  private static String checked(String topic) {
    return Limits.name("topic", topic, Limits.KEY_BYTES);
  }

  private static String checked(String topic, byte[] payload) {
    if (requireNonNull(payload, "payload").length > Limits.PAYLOAD_BYTES) {
      throw new IllegalArgumentException(Topics.tooLarge("payload", payload));
    }
    return checked(topic);
  }

  private static Duration positive(String what, Duration time) {
    if (requireNonNull(time, what).isNegative() || time.isZero()) {
      throw new IllegalArgumentException("The " + what + " must be above zero, not " + time);
    }
    return time;
  }
}
