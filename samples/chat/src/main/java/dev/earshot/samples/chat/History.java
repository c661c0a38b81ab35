package dev.earshot.samples.chat;

import static java.util.stream.Collectors.groupingBy;

import dev.earshot.samples.chat.Entry.Postmark;
import dev.earshot.samples.chat.Entry.State;
import java.io.IOException;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.function.UnaryOperator;

/** The messages of all conversations, in order, each also in a file of its own. */
final class History {
  static final int CAPACITY = 2_000;

  private final Store store;
  private final InstantSource clock;
  private final Chat.Listener listener;
  private final List<Entry> entries = new ArrayList<>();
  private long lastNumber;

  History(Store store, InstantSource clock, Chat.Listener listener) throws IOException {
    this.store = store;
    this.clock = clock;
    this.listener = listener;
    List<Entry> saved = store.read("message-*", Entry::fromJson);
    saved.sort(Comparator.comparingLong(Entry::number));
    for (Entry entry : saved) {
      insert(entry.isPending() ? entry.with(State.WAITING) : entry);
      lastNumber = entry.number();
    }
  }

  List<Entry> entries() {
    return Collections.unmodifiableList(entries);
  }

  List<Entry> pending() {
    return entries.stream().filter(Entry::isPending).toList();
  }

  boolean contains(String sender, UUID id) {
    return entries.stream().anyMatch(e -> e.id().equals(id) && e.sender().equals(sender));
  }

  /** Saves a new message, or throws and changes nothing. */
  void add(String with, String sender, Letter letter, Instant sent, State state, Postmark mark) {
    // The clock keeps numbers rising across restarts, also when files were moved away.
    lastNumber = Math.max(lastNumber + 1, clock.millis());
    Instant written = sent.minus(letter.age());
    Entry entry =
        new Entry(lastNumber, letter.id(), with, sender, letter.text(), written, state, mark);
    store.write(fileOf(entry), entry.toJson());
    if (entries.size() >= CAPACITY) {
      Entry dropped = leastMissed();
      store.delete(fileOf(dropped));
      entries.remove(dropped);
    }
    insert(entry);
    listener.onEntry(entry);
  }

  /** Changes one of this user's messages, if it is still pending. */
  void update(UUID id, UnaryOperator<Entry> change) {
    entries.replaceAll(
        entry ->
            entry.isPending() && entry.id().equals(id) ? save(entry, change.apply(entry)) : entry);
  }

  /** Whether a pending message is waiting or sent is not saved: after a restart, all wait. */
  private Entry save(Entry before, Entry after) {
    try {
      if (!after.isPending() || !after.postmark().equals(before.postmark())) {
        store.write(fileOf(after), after.toJson());
      }
    } catch (Store.Failure e) {
      listener.onProblem(e.getMessage());
    }
    if (after.state() != before.state()) {
      listener.onEntry(after);
    }
    return after;
  }

  /** Mail by different carriers may overtake, and is put back into its sender's order. */
  private void insert(Entry entry) {
    int place = 0;
    while (place < entries.size() && !entries.get(place).overtook(entry)) {
      place++;
    }
    entries.add(place, entry);
  }

  /** Picks the oldest of the longest conversation, so that a flood in one spares the others. */
  private Entry leastMissed() {
    return entries.stream()
        .filter(entry -> !entry.isPending())
        .collect(groupingBy(Entry::conversation))
        .values()
        .stream()
        .max(Comparator.<List<Entry>>comparingInt(List::size).thenComparing(History::age))
        .orElseThrow()
        .get(0);
  }

  private static long age(List<Entry> conversation) {
    return -conversation.get(0).number();
  }

  private static String fileOf(Entry entry) {
    return "message-" + entry.number();
  }
}
