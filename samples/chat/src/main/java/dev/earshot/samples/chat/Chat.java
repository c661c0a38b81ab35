package dev.earshot.samples.chat;

import static java.util.Objects.requireNonNullElse;

import dev.earshot.Earshot;
import dev.earshot.Encounter;
import dev.earshot.NodeId;
import dev.earshot.PeerEvent;
import dev.earshot.samples.chat.Contacts.Contact;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.text.Collator;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The messenger, without a user interface. It needs no locks: one thread makes every call, and the
 * node runs its listeners there too. A call that is refused throws an {@link
 * IllegalArgumentException} or {@link IllegalStateException} with a sentence for the user.
 */
final class Chat {
  static final int MAX_WATCHED = 200;

  /** What a user interface is told. */
  interface Listener {
    void onEntry(Entry entry);

    void onPeer(PeerEvent event);

    /** A key has turned up under a name that has another. */
    void onOtherKey(String name);

    void onProblem(String problem);
  }

  /**
   * Someone who is here, watched, written with or lately met.
   *
   * @param hops 0 if they are away, or their distance is not known yet
   * @param met the latest spell in direct range within the last hour
   */
  record Person(
      String name,
      String status,
      boolean isHere,
      int hops,
      boolean isWatched,
      @Nullable Encounter met,
      @Nullable Contact contact) {}

  private record Profile(String status, Set<String> watched) {
    static Profile fromJson(JsonObject json) {
      Set<String> watched = new TreeSet<>();
      json.getJsonArray("watched").forEach(name -> watched.add(NodeId.of((String) name).value()));
      return new Profile(requireNonNullElse(json.getString("status"), ""), watched);
    }
  }

  private final Earshot node;
  private final Store store;
  private final InstantSource clock;
  private final Listener listener;
  private final History history;
  private final Contacts contacts;
  private final Outbox outbox;
  private final Inbox inbox;
  private final Distances distances;
  private final Set<String> here = new HashSet<>();
  private Profile profile;

  Chat(Earshot node, Store store, InstantSource clock, Listener listener) throws IOException {
    this.node = node;
    this.store = store;
    this.clock = clock;
    this.listener = listener;
    requireServices(node);
    List<Profile> saved = store.read("profile", Profile::fromJson);
    profile = saved.isEmpty() ? new Profile("", Set.of()) : saved.get(0);
    history = new History(store, clock, listener);
    contacts = new Contacts(node, store, name -> correspondents().contains(name), listener);
    outbox = new Outbox(node, history, contacts, clock, here, listener);
    inbox = new Inbox(node, history, contacts, clock, listener);
    distances = new Distances(node, clock, here);
    node.setStatus(profile.status());
    node.subscribe(this::onPeer);
  }

  String name() {
    return node.id().value();
  }

  String status() {
    return profile.status();
  }

  String key() {
    return node.publicKey().orElseThrow();
  }

  /** Returns the history, with its seals marked by the keys that the names have now. */
  List<Entry> entries() {
    return history.entries().stream()
        .map(e -> e.checkedAgainst(contacts.keyOf(e.sender())))
        .toList();
  }

  List<Person> people() {
    Instant now = clock.instant();
    Map<String, Encounter> met = new HashMap<>();
    node.encounters(now.minus(Duration.ofHours(1)), now)
        .forEach(encounter -> met.put(encounter.peer().value(), encounter));
    Set<String> names = new TreeSet<>(here);
    names.addAll(met.keySet());
    names.addAll(correspondents());
    return names.stream().map(name -> person(name, met.get(name))).toList();
  }

  /** Finds out how far those are who are here. Call it while the user looks at them. */
  void measure() {
    distances.measure();
  }

  @Nullable Contact contact(String name) {
    return contacts.get(name);
  }

  /** Returns someone else who is here, and whose name is easily taken for this one. */
  Optional<String> lookalike(String name) {
    Collator collator = Collator.getInstance(Locale.ROOT);
    collator.setStrength(Collator.PRIMARY);
    return here.stream()
        .filter(other -> !other.equals(name) && collator.equals(other, name))
        .min(Comparator.naturalOrder());
  }

  /** Writes to a person or to {@link Entry#ROOM}. A second call with the same id does nothing. */
  void send(String to, UUID id, String text) {
    outbox.add(to.equals(Entry.ROOM) ? to : other(to), Letter.typed(id, text));
  }

  /** Gives up a direct message that has no receipt. A copy that has left may still arrive. */
  void cancel(UUID id) {
    outbox.cancel(id);
  }

  /** Records that the user has compared the key with the one that its owner sees. */
  void confirm(String name, String key) {
    if (contacts.confirm(name, key)) {
      outbox.onKeyReplaced(name);
    }
  }

  /** Drops a person's key, so that the next one heard takes its place. */
  void forget(String name) {
    if (history.pending().stream().anyMatch(entry -> entry.conversation().equals(name))) {
      throw new IllegalStateException("Cancel the waiting messages first: they would go unsealed.");
    }
    contacts.forget(name);
  }

  void setStatus(String status) {
    node.setStatus(status);
    save(new Profile(status, profile.watched()));
  }

  /** Keeps a person on the list while they are away, or stops that. */
  void watch(String name, boolean isWatched) {
    Set<String> watched = new TreeSet<>(profile.watched());
    if (!isWatched) {
      watched.remove(other(name));
    } else if (watched.add(other(name)) && watched.size() > MAX_WATCHED) {
      throw new IllegalStateException("You can watch " + MAX_WATCHED + " people at most.");
    }
    save(new Profile(profile.status(), watched));
  }

  /** Tries again what has failed. Call it every few seconds. */
  void retry() {
    outbox.flush();
    inbox.retry();
  }

  boolean isSending() {
    return outbox.isBusy();
  }

  private static void requireServices(Earshot node) {
    for (String kind : List.of("status", "broadcast", "route", "neighbors", "mail")) {
      if ("none".equals(node.diagnostics().settings().get(kind))) {
        throw new IllegalArgumentException("The chat cannot work with " + kind + "=none.");
      }
    }
  }

  private void onPeer(PeerEvent event) {
    String name = event.peer().value();
    listener.onPeer(event);
    if (event.kind() == PeerEvent.Kind.LEFT) {
      here.remove(name);
      distances.onLeft(name);
      contacts.onLeft(name);
      outbox.onLeft(name);
    } else if (here.add(name)) {
      outbox.flush();
    }
  }

  private Person person(String name, @Nullable Encounter met) {
    String status = node.statusOf(NodeId.of(name)).orElse("");
    boolean isWatched = profile.watched().contains(name);
    return new Person(
        name, status, here.contains(name), distances.hopsTo(name), isWatched, met, contact(name));
  }

  /** Returns who is watched or written with. */
  private Set<String> correspondents() {
    Set<String> names = new HashSet<>(profile.watched());
    history.entries().stream()
        .filter(entry -> !entry.isInRoom() && entry.state() != Entry.State.CANCELLED)
        .forEach(entry -> names.add(entry.conversation()));
    return names;
  }

  private String other(String name) {
    NodeId id = NodeId.of(name);
    if (id.equals(node.id())) {
      throw new IllegalArgumentException("That is your own name.");
    }
    return id.value();
  }

  private void save(Profile next) {
    profile = next;
    store.write(
        "profile", JsonObject.of("status", next.status(), "watched", List.copyOf(next.watched())));
  }
}
