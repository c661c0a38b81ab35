package dev.earshot.core.session;

import static dev.earshot.core.session.Header.NO_TOPIC;

import dev.earshot.EarshotException.Reason;
import dev.earshot.NodeId;
import dev.earshot.core.crypto.NoiseIx;
import dev.earshot.core.crypto.Sha256;
import dev.earshot.core.security.SealingKeys;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Limits;
import dev.earshot.spi.RouteProtocol;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.wire.FrameWriter;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Opens this node's sessions, each by one request and its answer, and keeps the latest. */
final class Initiator {
  static final String USE = "session";

  private static final int SECRET_BYTES = 32;
  private static final int ALIAS_CHARS = 6;

  private final Context context;
  private final RouteProtocol route;
  private final SealingKeys keys;
  private final BoundedMap<NodeId, Session> sessions;
  private final Counter opened;
  private byte @Nullable [] secret;

  Initiator(Context context, RouteProtocol route, SealingKeys keys, long renewalNanos) {
    this.context = context;
    this.route = route;
    this.keys = keys;
    sessions = new BoundedMap<>(Limits.NODES, 2 * renewalNanos, context::nanos);
    opened = context.counter("sealed.sessions");
  }

  @Nullable Session sessionWith(NodeId peer) {
    return sessions.get(peer);
  }

  void forget(NodeId peer, Session session) {
    if (session.equals(sessions.get(peer))) {
      sessions.remove(peer);
    }
  }

  void forgetExpired() {
    sessions.removeExpired();
  }

  /**
   * Returns the topic that relays see in place of the real one. It outlasts sessions, so that the
   * route provider keeps each topic's order, and no topic waits for another.
   */
  String aliasOf(NodeId peer, String topic) {
    byte[] mac = Sha256.hmac(secret(), new FrameWriter().text(peer.value()).text(topic).toArray());
    return Base64.getUrlEncoder().encodeToString(mac).substring(0, ALIAS_CHARS);
  }

  /** Makes one handshake. A failure with {@code OTHER} was answered, but opened no session. */
  RouteCall open(NodeId peer, long nanos, Runnable onOpen, BiConsumer<Reason, String> onFailure) {
    byte[] prologue = keys.binding(USE, context.self().id(), peer);
    NoiseIx handshake = keys.charge(() -> new NoiseIx(prologue, keys.own(), keys.ephemeral()));
    RouteCall call =
        new RouteCall(
            answer -> {
              NoiseIx.Result result = keys.charge(() -> handshake.finish(answer));
              if (result == null || !keys.admits(peer, result.remoteKey())) {
                onFailure.accept(Reason.OTHER, "Its key is not trusted.");
                return;
              }
              sessions.put(peer, new Session(result, context.nanos()));
              opened.increment();
              onOpen.run();
            },
            onFailure);
    // The same for all sessions of this run, so that the reader knows a serial that comes again.
    byte[] series = Arrays.copyOf(Sha256.hash(secret()), Long.BYTES);
    byte[] first = new FrameWriter(Header.HANDSHAKE).bytes(handshake.initiate(series)).toArray();
    route.request(peer, NO_TOPIC, first, Duration.ofNanos(nanos), call);
    return call;
  }

  private byte[] secret() {
    if (secret == null) {
      secret = keys.secret(SECRET_BYTES);
    }
    return secret;
  }
}
