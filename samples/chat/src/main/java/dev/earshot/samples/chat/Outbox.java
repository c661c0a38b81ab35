package dev.earshot.samples.chat;

import dev.earshot.Earshot;
import dev.earshot.samples.chat.Entry.Postmark;
import dev.earshot.samples.chat.Entry.State;
import java.time.InstantSource;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/** This user's messages until they have arrived, and the choice of how each travels. */
final class Outbox {
  static final int CAPACITY = 500;

  private final Earshot node;
  private final History history;
  private final Contacts contacts;
  private final InstantSource clock;
  private final Set<String> here;
  private final Post post;
  private final Live live;
  private boolean isReady;

  Outbox(
      Earshot node,
      History history,
      Contacts contacts,
      InstantSource clock,
      Set<String> here,
      Chat.Listener listener) {
    this.node = node;
    this.history = history;
    this.contacts = contacts;
    this.clock = clock;
    this.here = here;
    post = new Post(node, history, contacts, clock, listener);
    live = new Live(node, history, clock, this::onSentLive);
    var unused = node.whenReady().thenRun(this::onReady);
  }

  /** Saves what the history lacks of these letters, and sends it. */
  void add(String to, List<Letter> letters) {
    String me = node.id().value();
    List<Letter> fresh = letters.stream().filter(one -> !history.contains(me, one.id())).toList();
    if (!fresh.isEmpty() && history.pending().size() + fresh.size() > CAPACITY) {
      throw new IllegalStateException(CAPACITY + " messages are waiting; cancel some first.");
    }
    fresh.forEach(one -> history.add(to, me, one, clock.instant(), stateFor(to), Postmark.NONE));
    flush();
  }

  /** Sends all that is pending and not under way. */
  void flush() {
    for (Entry entry : history.pending()) {
      String to = entry.conversation();
      if (entry.isInRoom()) {
        live.send(entry);
        continue;
      }
      if (entry.state() != stateFor(to)) {
        history.update(entry.id(), pending -> pending.with(stateFor(to)));
      }
      // Without a key it goes unsealed, so that waits until the reader is known to be away.
      if (contacts.get(to) != null || (isReady && !node.isPresent(to))) {
        post.send(entry);
      } else if (here.contains(to) && contacts.hasNoKey(to, this::flush)) {
        live.send(entry);
      }
    }
  }

  void cancel(UUID id) {
    Entry entry =
        history.pending().stream()
            .filter(pending -> pending.id().equals(id) && pending.canBeCancelled())
            .findAny()
            .orElseThrow(() -> new IllegalStateException("That message is no longer waiting."));
    history.update(id, pending -> pending.with(State.CANCELLED));
    post.withdraw(entry);
    live.stop(entry.conversation());
  }

  void onLeft(String name) {
    live.stop(name);
    flush();
  }

  /** Sends anew what waits for a person, whose old key can no longer be expected to open it. */
  void onKeyReplaced(String name) {
    for (Entry entry : history.pending()) {
      if (entry.conversation().equals(name)) {
        post.withdraw(entry);
        history.update(entry.id(), pending -> pending.with(Postmark.NONE));
      }
    }
    flush();
  }

  /** Tells whether a message is pending that could arrive now. */
  boolean isBusy() {
    return history.pending().stream()
        .anyMatch(e -> e.isInRoom() || node.isPresent(e.conversation()));
  }

  private void onReady() {
    isReady = true;
    flush();
  }

  private void onSentLive(Entry entry) {
    post.withdraw(entry);
    flush();
  }

  private State stateFor(String to) {
    return here.contains(to) ? State.SENT : State.WAITING;
  }
}
