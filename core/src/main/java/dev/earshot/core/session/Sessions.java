package dev.earshot.core.session;

import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.core.metrics.Drops;
import dev.earshot.core.metrics.Drops.Reason;
import dev.earshot.core.security.SealingKeys;
import dev.earshot.core.session.SealingPolicy.Rule;
import dev.earshot.spi.Context;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.spi.Recipient;
import dev.earshot.spi.Recipient.Verdict;
import dev.earshot.spi.Reply;
import dev.earshot.spi.RouteProtocol;
import dev.earshot.spi.Text;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Stands between the app's direct traffic and the route provider, and seals it where it can. */
public final class Sessions {
  private final Context context;
  private final RouteProtocol route;
  private final SealingKeys keys;
  private final SealingPolicy policy;
  private final Drops drops;
  private final Initiator initiator;
  private final Responder responder;
  private final Map<NodeId, PeerQueue> queues = new LinkedHashMap<>();
  private long serial;

  /** Takes the recipient of what came sealed. */
  public Sessions(
      Context context,
      RouteProtocol route,
      SealingKeys keys,
      SealingPolicy policy,
      Drops drops,
      Recipient app) {
    this.context = context;
    this.route = route;
    this.keys = keys;
    this.policy = policy;
    this.drops = drops;
    initiator = new Initiator(context, route, keys, policy.renewalNanos);
    responder = new Responder(context, route, keys, policy, drops, app);
  }

  /** Tells whether traffic for the peer is sealed with a key that is trusted. For any thread. */
  public boolean isSealed(NodeId peer) {
    return keys.sealsFor(peer) && policy.ruleFor(peer) != Rule.UNSEALED;
  }

  /** Tells whether a call made now would go unsealed, and so needs a signature. For any thread. */
  public boolean goesUnsealed(NodeId peer) {
    return policy.ruleFor(peer) == Rule.UNSEALED;
  }

  public void send(DirectCall call, Reply<Void> receipt) {
    add(new Outgoing(call, serial++, context.nanos(), receipt, null));
  }

  public void request(DirectCall call, Reply<byte[]> answer) {
    add(new Outgoing(call, serial++, context.nanos(), answer, answer));
  }

  private void add(Outgoing outgoing) {
    queues.computeIfAbsent(outgoing.call.to(), this::newQueue).add(outgoing);
  }

  private PeerQueue newQueue(NodeId peer) {
    return new PeerQueue(context, route, initiator, policy, peer, () -> queues.remove(peer));
  }

  public void onPresenceChanged() {
    queues.values().forEach(PeerQueue::onPresenceChanged);
  }

  /** Drops the keys of sessions that have ended. */
  public void onBeaconInterval() {
    initiator.forgetExpired();
    responder.forgetExpired();
  }

  /** Has the route provider deliver here, and passes what is not sealed on to that recipient. */
  public void deliverUnsealedTo(Recipient unsealed) {
    route.deliverTo(
        new Recipient() {
          @Override
          public Verdict offer(String topic, Message message) {
            Verdict verdict = take(message, null);
            return verdict != null ? verdict : unsealed.offer(topic, message);
          }

          @Override
          public Verdict ask(String topic, Message request, Reply<byte[]> answer) {
            Verdict verdict = take(request, answer);
            return verdict != null ? verdict : unsealed.ask(topic, request, answer);
          }
        });
  }

  /** Returns null for an unsealed message or request that may pass. */
  private @Nullable Verdict take(Message carried, @Nullable Reply<byte[]> answer) {
    byte[] bytes = carried.payload();
    ByteBuffer in = ByteBuffer.wrap(bytes);
    int kind = in.hasRemaining() ? in.get(0) : 0;
    try {
      if (kind == Header.HANDSHAKE && answer != null) {
        return responder.onHandshake(carried.sender(), in.position(1), answer);
      } else if (kind == (answer == null ? Header.MESSAGE : Header.REQUEST)) {
        return responder.onSealed(carried, bytes, answer);
      } else if (kind == Header.UNKNOWN_SESSION && answer == null) {
        onUnknownSession(carried.sender(), Header.read(in));
        return Verdict.TAKEN;
      }
    } catch (MalformedFrameException | BufferUnderflowException e) {
      drops.count(Reason.MALFORMED);
      return Verdict.NO_LISTENER;
    }
    return keys.isRequired() ? refuseUnsealed(carried.sender()) : null;
  }

  private void onUnknownSession(NodeId from, Header header) {
    PeerQueue queue = queues.get(from);
    if (queue != null) {
      queue.onUnknownSession(header);
    }
  }

  private Verdict refuseUnsealed(NodeId from) {
    drops.count(Reason.UNSEALED);
    context.warnOnce(
        "sealed.only",
        "sealed.only refused a message from %s. That node is of the first release, has no identity, or trusts no key for this one."
            .formatted(Text.quote(from.value())));
    return Verdict.NO_LISTENER;
  }
}
