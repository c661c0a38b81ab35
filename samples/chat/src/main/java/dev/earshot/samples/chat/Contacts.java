package dev.earshot.samples.chat;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.spi.KeyText;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Whose key each name has. Every chat offers its own. The first one heard for a name stays until
 * the user says otherwise, and any other is only shown.
 */
final class Contacts {
  static final int CAPACITY = 1_000;

  private static final String OFFER = "chat/key";

  /**
   * @param isConfirmed whether the user has compared the key with its owner's
   * @param otherKey a different key that has turned up under the name, or empty
   */
  record Contact(String name, String key, boolean isConfirmed, String otherKey) {
    JsonObject toJson() {
      return JsonObject.of("name", name, "key", key, "confirmed", isConfirmed, "other", otherKey);
    }

    static Contact fromJson(JsonObject json) {
      KeyText.PUBLIC.read(json.getString("key"));
      return new Contact(
          NodeId.of(json.getString("name")).value(),
          json.getString("key"),
          json.getBoolean("confirmed"),
          Objects.requireNonNull(json.getString("other")));
    }
  }

  private final Earshot node;
  private final Store store;
  private final Predicate<String> isNeeded;
  private final Chat.Listener listener;
  private final boolean hasLookups;
  private final Map<String, Contact> byName = new LinkedHashMap<>();
  private final Map<String, CompletableFuture<?>> searches = new HashMap<>();

  /** The names that are needed keep their keys when there is no room for all. */
  Contacts(Earshot node, Store store, Predicate<String> isNeeded, Chat.Listener listener)
      throws IOException {
    this.node = node;
    this.store = store;
    this.isNeeded = isNeeded;
    this.listener = listener;
    store.read("keys", Contacts::fromJson).forEach(all -> all.forEach(c -> byName.put(c.name, c)));
    hasLookups = !"none".equals(node.diagnostics().settings().get("lookup"));
    if (hasLookups) {
      node.publish(Offer.of(OFFER, node.publicKey().orElseThrow()));
      node.watch(Query.of(OFFER), this::onOffers);
    }
  }

  @Nullable Contact get(String name) {
    return byName.get(name);
  }

  /** Returns the key that the name has, or an empty text. */
  String keyOf(String name) {
    Contact known = byName.get(name);
    return known == null ? "" : known.key;
  }

  /**
   * Tells whether a person who is here has been asked for a key, and has shown none. If they have
   * not been asked yet, it asks, and runs the task when it knows.
   */
  boolean hasNoKey(String name, Runnable onKnown) {
    if (byName.containsKey(name)) {
      return false;
    }
    if (hasLookups && !searches.containsKey(name)) {
      CompletableFuture<?> search = node.lookup(OFFER).thenAccept(this::onOffers);
      searches.put(name, search);
      var unused = search.whenComplete((found, failure) -> onKnown.run());
    }
    return !hasLookups || Objects.requireNonNull(searches.get(name)).isDone();
  }

  /** Whoever comes back may run another chat. */
  void onLeft(String name) {
    searches.remove(name);
  }

  /** Learns of a key under that name, and tells whether it is the one that the name has here. */
  boolean hear(String name, String key) {
    Contact known = byName.get(name);
    if (known == null && (byName.size() < CAPACITY || dropOldestUnneeded())) {
      save(new Contact(name, key, node.isVerified(NodeId.of(name)), ""));
      return true;
    }
    if (known != null && !known.key.equals(key) && !known.otherKey.equals(key)) {
      save(new Contact(name, known.key, known.isConfirmed, key));
      listener.onOtherKey(name);
    }
    return known != null && known.key.equals(key);
  }

  /** Takes the user's word for one of the two keys shown, and tells whether it is the new one. */
  boolean confirm(String name, String key) {
    Contact known = byName.get(name);
    if (known == null || key.isEmpty() || !(key.equals(known.key) || key.equals(known.otherKey))) {
      throw new IllegalArgumentException("That is not a key that " + name + " has shown here.");
    }
    save(new Contact(name, key, true, ""));
    return !key.equals(known.key);
  }

  void forget(String name) {
    byName.remove(name);
    searches.remove(name);
    write();
  }

  private void onOffers(List<Match> offers) {
    for (Match offer : offers) {
      if (!offer.origin().equals(node.id()) && KeyText.PUBLIC.matches(offer.value())) {
        hear(offer.origin().value(), offer.value());
      }
    }
  }

  private boolean dropOldestUnneeded() {
    return byName.values().stream()
        .filter(contact -> !contact.isConfirmed && !isNeeded.test(contact.name))
        .findFirst()
        .map(contact -> byName.remove(contact.name))
        .isPresent();
  }

  private void save(Contact contact) {
    byName.put(contact.name, contact);
    write();
  }

  private void write() {
    List<JsonObject> all = byName.values().stream().map(Contact::toJson).toList();
    try {
      store.write("keys", JsonObject.of("all", all));
    } catch (Store.Failure e) {
      listener.onProblem(e.getMessage());
    }
  }

  private static List<Contact> fromJson(JsonObject json) {
    JsonArray all = json.getJsonArray("all");
    return all.stream().map(one -> Contact.fromJson((JsonObject) one)).toList();
  }
}
