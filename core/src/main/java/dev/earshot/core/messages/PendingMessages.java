package dev.earshot.core.messages;

import dev.earshot.EarshotException.Reason;
import dev.earshot.NodeId;
import dev.earshot.core.metrics.Meters;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Reply;
import dev.earshot.spi.Text;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the messages that the app's threads can have pending. One peer, or all broadcasts, can
 * take half, so that messages held for an absent peer do not shut out the others.
 */
final class PendingMessages {
  private static final int TOTAL_MIB = 16;
  private static final int EACH_MIB = TOTAL_MIB / 2;
  private static final int BYTES_PER_MESSAGE = 512;

  private final Map<Optional<NodeId>, Integer> usedByPeer = new HashMap<>();
  private final Counter refused;
  private int used;

  PendingMessages(Meters meters) {
    refused = meters.counter("messages.refused");
    meters.gauge("messages.pending.bytes", this::used);
  }

  /** Reserves room for a message to a peer, or with null to all. Returns null if there is none. */
  synchronized @Nullable Reservation reserve(@Nullable NodeId to, int payloadBytes) {
    Optional<NodeId> peer = Optional.ofNullable(to);
    int cost = payloadBytes + BYTES_PER_MESSAGE;
    if (used + cost > TOTAL_MIB << 20 || usedByPeer.getOrDefault(peer, 0) + cost > EACH_MIB << 20) {
      refused.increment();
      return null;
    }
    account(peer, cost);
    return new Reservation(peer, cost);
  }

  String refusal(@Nullable NodeId to) {
    return "Too many messages are pending: the limit is %d MiB %s, and %d MiB in all. Wait for earlier ones to complete."
        .formatted(
            EACH_MIB, to == null ? "of broadcasts" : "for " + Text.quote(to.value()), TOTAL_MIB);
  }

  private synchronized long used() {
    return used;
  }

  private void account(Optional<NodeId> peer, int change) {
    used += change;
    usedByPeer.merge(peer, change, (old, more) -> old + more == 0 ? null : old + more);
  }

  /** The room that one message has. */
  final class Reservation {
    private final Optional<NodeId> peer;
    private int cost;

    private Reservation(Optional<NodeId> peer, int cost) {
      this.peer = peer;
      this.cost = cost;
    }

    void release() {
      synchronized (PendingMessages.this) {
        if (cost > 0) {
          account(peer, -cost);
          cost = 0;
        }
      }
    }

    /** Frees the room before the app learns of the end, and sends its next message. */
    <T> Reply<T> endingWith(Reply<T> reply) {
      return new ForwardingReply<>(reply) {
        @Override
        public void complete(@Nullable T value) {
          release();
          reply.complete(value);
        }

        @Override
        public void fail(Reason reason, String message) {
          release();
          reply.fail(reason, message);
        }
      };
    }
  }
}
