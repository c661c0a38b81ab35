package dev.earshot.core.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.EarshotException.Reason;
import dev.earshot.Subscription;
import dev.earshot.spi.Reply;
import dev.earshot.spi.RouteProtocol;
import dev.earshot.spi.Text;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A direct call from when the node takes it until its end, in which it may be sealed anew. */
final class Outgoing {
  final DirectCall call;
  final long serial;
  final long queuedAt;

  /** The session of the copy that the route provider has, if it has a sealed one. */
  @Nullable Session session;

  Subscription deadline = () -> {};
  int withdrawals;

  private final Reply<?> reply;
  private final @Nullable Reply<byte[]> answer;
  private @Nullable RouteCall underWay;
  private boolean ended;
  private Runnable onEnd = () -> {};
  private Runnable onSessionDoubted = () -> {};

  /** Takes the app's reply, and for a request the same once more. */
  Outgoing(DirectCall call, long serial, long now, Reply<?> reply, @Nullable Reply<byte[]> answer) {
    this.call = call;
    this.serial = serial;
    this.reply = reply;
    this.answer = answer;
    queuedAt = now;
  }

  /** Sets what runs when it has ended in any way, and before that if it got no receipt. */
  void listen(Runnable onEnd, Runnable onSessionDoubted) {
    this.onEnd = onEnd;
    this.onSessionDoubted = onSessionDoubted;
    reply.onCancel(this::end);
  }

  /** Returns the time that is left, which is above zero, or null if the app set none. */
  @Nullable Duration timeLeft(long now) {
    Duration time = call.time();
    if (time == null) {
      return null;
    }
    Duration left = time.minusNanos(now - queuedAt);
    return left.isNegative() || left.isZero() ? Duration.ofNanos(1) : left;
  }

  void sendUnsealed(RouteProtocol route, long now) {
    RouteCall sent = new RouteCall(this::complete, this::fail);
    underWay = sent;
    byte[] payload = call.unsealed().payload();
    if (call.isRequest()) {
      Duration time = Objects.requireNonNull(timeLeft(now));
      route.request(call.to(), call.topic(), payload, time, call.unsealed().awaitAnswer(sent));
    } else {
      route.send(call.to(), call.topic(), payload, timeLeft(now), sent.forReceipt());
    }
  }

  void sendSealed(RouteProtocol route, long now, Session keys, String alias) {
    Header header = new Header(call.isRequest() ? Header.REQUEST : Header.MESSAGE, keys.id, serial);
    RouteCall sent =
        new RouteCall(
            bytes -> {
              if (call.isRequest()) {
                onAnswer(keys.openAnswer(header, bytes));
              } else {
                complete(bytes);
              }
            },
            (reason, text) -> {
              if (reason == Reason.NO_RECEIPT) {
                onSessionDoubted.run();
              }
              fail(reason, text.replace(Text.quote(alias), Text.quote(call.topic())));
            });
    underWay = sent;
    session = keys;
    byte[] sealed = keys.seal(header, new Session.Content(call.topic(), call.payload()));
    if (call.isRequest()) {
      route.request(call.to(), alias, sealed, Objects.requireNonNull(timeLeft(now)), sent);
    } else {
      route.send(call.to(), alias, sealed, timeLeft(now), sent.forReceipt());
    }
  }

  private void onAnswer(Session.@Nullable Answer opened) {
    String peer = Text.quote(call.to().value());
    if (opened == null) {
      fail(Reason.OTHER, "The answer from " + peer + " is not its own.");
    } else if (opened.failed()) {
      String cause = Text.escape(new String(opened.bytes(), UTF_8));
      fail(
          Reason.OTHER,
          "The handler of %s at %s failed: %s".formatted(Text.quote(call.topic()), peer, cause));
    } else {
      complete(opened.bytes());
    }
  }

  /** Takes it back from the route provider. */
  void withdraw() {
    session = null;
    if (underWay != null) {
      underWay.cancel();
    }
  }

  /** Fails it before it has left. The cause has a place for the peer's id. */
  void refuse(Reason reason, String cause) {
    fail(
        reason,
        "The %s on %s failed: %s."
            .formatted(
                call.isRequest() ? "request" : "message",
                Text.quote(call.topic()),
                cause.formatted(Text.quote(call.to().value()))));
  }

  private void complete(byte[] bytes) {
    end();
    if (answer == null) {
      reply.complete(null);
    } else {
      answer.complete(bytes);
    }
  }

  private void fail(Reason reason, String text) {
    end();
    reply.fail(reason, text);
  }

  private void end() {
    if (!ended) {
      ended = true;
      deadline.close();
      withdraw();
      onEnd.run();
    }
  }
}
