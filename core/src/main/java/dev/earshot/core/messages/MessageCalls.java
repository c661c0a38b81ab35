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
import dev.earshot.core.service.Services;
import dev.earshot.core.session.DirectCall;
import dev.earshot.core.session.Sessions;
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
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The app's calls to send and receive messages. */
public final class MessageCalls implements Messages {
  private final Services services;
  private final Signatures signatures;
  private final Calls calls;
  private final Topics topics;
  private final PayloadAuthenticator authenticator;
  private final PendingMessages pending;
  private final @Nullable Sessions sessions;

  public MessageCalls(
      Calls calls,
      Services services,
      Topics topics,
      LocalRun self,
      SignatureService signatures,
      @Nullable Sessions sessions,
      Drops drops,
      Meters meters) {
    this.services = services;
    this.signatures = signatures;
    this.calls = calls;
    this.topics = topics;
    this.sessions = sessions;
    authenticator = new PayloadAuthenticator(self, signatures, drops, topics);
    pending = new PendingMessages(meters);
    BroadcastProtocol broadcast = services.find(BroadcastProtocol.class);
    if (broadcast != null) {
      broadcast.deliverTo(authenticator.recipient(Purpose.BROADCAST));
    }
    if (sessions != null) {
      sessions.deliverUnsealedTo(authenticator.recipient(Purpose.MESSAGE));
    }
  }

  @Override
  public CompletableFuture<Void> broadcast(String topic, byte[] payload) {
    String name = checked(topic, payload);
    BroadcastProtocol protocol = services.require(BroadcastProtocol.class);
    return submit(
        null,
        payload.length,
        () -> {
          byte[] signed = authenticator.sign(Purpose.BROADCAST, null, name, payload).encode();
          return reply -> protocol.broadcast(name, signed, reply);
        });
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
    Sessions direct = requireSessions();
    return submit(
        to,
        payload.length,
        () -> {
          DirectCall call = prepare(Purpose.MESSAGE, to, name, payload, time);
          return reply -> direct.send(call, reply);
        });
  }

  @Override
  public CompletableFuture<byte[]> request(
      NodeId to, String topic, byte[] payload, Duration timeout) {
    requireNonNull(to, "to");
    positive("timeout", timeout);
    String name = checked(topic, payload);
    Sessions direct = requireSessions();
    if (!signatures.shows(to)) {
      return calls.failed(
          Reason.OTHER,
          "With trust.only, an answer from %s would be refused: no key is trusted for that id."
              .formatted(Text.quote(to.value())));
    }
    return submit(
        to,
        payload.length,
        () -> {
          DirectCall call = prepare(Purpose.REQUEST, to, name, payload, timeout);
          return reply -> direct.request(call, reply);
        });
  }

  /** Copies the payload and, if it is to go unsealed, signs it on the app's thread. */
  private DirectCall prepare(
      Purpose purpose, NodeId to, String topic, byte[] payload, @Nullable Duration time) {
    byte[] copy = payload.clone();
    boolean signsNow = requireSessions().goesUnsealed(to);
    DirectCall.Unsealed unsealed = authenticator.unsealed(purpose, to, topic, copy, signsNow);
    return new DirectCall(to, purpose == Purpose.REQUEST, topic, copy, time, unsealed);
  }

  @Override
  public boolean isSealed(NodeId peer) {
    requireNonNull(peer, "peer");
    return sessions != null && sessions.isSealed(peer);
  }

  private Sessions requireSessions() {
    if (sessions == null) {
      throw services.missing(Kind.ROUTE);
    }
    return sessions;
  }

  /** A ping counts as a pending message, so that it is bounded like one. */
  public CompletableFuture<Echo> ping(NodeId to) {
    RouteProtocol protocol = services.require(RouteProtocol.class);
    return submit(to, 0, () -> reply -> protocol.ping(to, reply));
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

  /** Has the work prepared on the app's thread, but only once there is room for it. */
  private <T> CompletableFuture<T> submit(
      @Nullable NodeId to, int payloadBytes, Supplier<Consumer<Reply<T>>> prepare) {
    PendingMessages.Reservation reservation = pending.reserve(to, payloadBytes);
    if (reservation == null) {
      return calls.failed(Reason.OVERLOADED, pending.refusal(to));
    }
    Consumer<Reply<T>> work = prepare.get();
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
