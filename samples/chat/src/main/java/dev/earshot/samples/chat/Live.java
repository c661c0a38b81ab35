package dev.earshot.samples.chat;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.samples.chat.Entry.State;
import java.time.Duration;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Sends what is not mail: broadcasts to the room, and requests to chats of the first release, which
 * answer once the message is on their disk.
 */
final class Live {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final Earshot node;
  private final History history;
  private final InstantSource clock;
  private final Consumer<Entry> onDone;

  /** At most one message a conversation, so that a repeat cannot be overtaken. */
  private final Map<String, CompletableFuture<?>> underWay = new HashMap<>();

  Live(Earshot node, History history, InstantSource clock, Consumer<Entry> onDone) {
    this.node = node;
    this.history = history;
    this.clock = clock;
    this.onDone = onDone;
  }

  /** Sends the message, unless another of its conversation is under way. */
  void send(Entry entry) {
    String to = entry.conversation();
    if (underWay.containsKey(to)) {
      return;
    }
    byte[] payload = Letter.of(entry, clock.instant()).encode();
    CompletableFuture<?> attempt =
        entry.isInRoom()
            ? node.messages().broadcast(Letter.ROOM_TOPIC, payload)
            : node.messages().request(NodeId.of(to), Letter.DIRECT_TOPIC, payload, PATIENCE);
    underWay.put(to, attempt);
    var unused = attempt.whenComplete((answer, failure) -> onEnd(entry, failure == null));
  }

  void stop(String conversation) {
    CompletableFuture<?> attempt = underWay.get(conversation);
    if (attempt != null) {
      attempt.cancel(false);
    }
  }

  private void onEnd(Entry entry, boolean succeeded) {
    underWay.remove(entry.conversation());
    if (succeeded) {
      State end = entry.isInRoom() ? State.SENT : State.DELIVERED;
      history.update(entry.id(), pending -> pending.with(end));
      onDone.accept(entry);
    }
  }
}
