package dev.earshot.lookupbase.index;

import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.spi.Context;
import dev.earshot.spi.LookupProtocol.Source;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The offers of this node: those that the app published, and those in an index of its own. */
public final class LocalIndex {
  /** A published offer. */
  public static final class Item {
    private final Offer offer;
    private final long id;
    private final Signature signature;
    private int publications;
    private boolean shared;
    private long sharedAt;

    private Item(Offer offer, long id, Signature signature) {
      this.signature = signature;
      this.offer = offer;
      this.id = id;
    }

    public Offer offer() {
      return offer;
    }

    /** Returns the id of its entries. */
    public long id() {
      return id;
    }

    /** Returns when it was last given to another node, if ever. */
    public OptionalLong lastShared() {
      return shared ? OptionalLong.of(sharedAt) : OptionalLong.empty();
    }
  }

  /** A publish or a withdrawal. */
  public record Change(long id, Offer offer, boolean withdrawn) {}

  private static final int REMEMBERED_CHANGES = 256;

  private final Context context;
  private final ArrayDeque<Change> latestChanges = new ArrayDeque<>(2);
  private final Map<Long, Item> items = new LinkedHashMap<>();
  private final KeyIndex<Item> byKey = new KeyIndex<>();
  private @Nullable Source source;
  private long changes;
  private volatile int size;

  public LocalIndex(Context context) {
    this.context = context;
    context.gauge("lookup.offers", () -> size);
  }

  /** Passes on the best matches for this node's own use: at once, unless the app has an index. */
  public void find(Query query, Consumer<List<Entry>> answer) {
    find(query, answer, () -> {});
  }

  /** Does the same, and first runs {@code onMissed} if the app's index gave no answer. */
  public void find(Query query, Consumer<List<Entry>> answer, Runnable onMissed) {
    if (source == null) {
      answer.accept(matches(query, List.of()));
    } else {
      source.find(query, offers -> answer.accept(matches(query, offers)), onMissed);
    }
  }

  /** Does what {@link #find} does, for another node. */
  public void share(Query query, Consumer<List<Entry>> answer) {
    share(query, answer, () -> {});
  }

  public void share(Query query, Consumer<List<Entry>> answer, Runnable onMissed) {
    find(
        query,
        entries -> {
          for (Entry entry : entries) {
            Item item = items.get(entry.id());
            if (item != null) {
              markShared(item);
            }
          }
          answer.accept(entries);
        },
        onMissed);
  }

  /** Returns the item's entry, for another node. */
  public Entry share(Item item) {
    markShared(item);
    return entryOf(item);
  }

  /** Returns a snapshot of what is published, oldest first. */
  public List<Item> items() {
    return List.copyOf(items.values());
  }

  /** Tells whether an entry with this id is published now. */
  public boolean contains(long id) {
    return items.containsKey(id);
  }

  /** Tells whether the app has an index of its own, whose offers are not known beforehand. */
  public boolean hasSource() {
    return source != null;
  }

  public void answerFrom(Source source) {
    this.source = source;
  }

  /** Returns the offer's item if it is new. */
  public @Nullable Item add(Offer offer) {
    Item item =
        items.computeIfAbsent(
            Entry.idOf(context.self(), offer),
            id -> new Item(offer, id, Entry.sign(context, offer)));
    if (item.publications++ > 0) {
      return null;
    }
    byKey.add(offer, item);
    changed(new Change(item.id, offer, false));
    return item;
  }

  /** Returns the offer's item if this was its last publication. */
  public @Nullable Item remove(Offer offer) {
    Item item = items.get(Entry.idOf(context.self(), offer));
    if (item == null || --item.publications > 0) {
      return null;
    }
    items.remove(item.id);
    byKey.remove(offer, item);
    changed(new Change(item.id, offer, true));
    return item;
  }

  public Collection<Item> under(long keyHash) {
    return byKey.under(keyHash);
  }

  /** Returns a number that rises with every change. */
  public long changes() {
    return changes;
  }

  /** Returns the last few hundred changes, newest first. */
  public Collection<Change> latestChanges() {
    return Collections.unmodifiableCollection(latestChanges);
  }

  /** Returns the best published matches, together with these offers from the app's index. */
  public List<Entry> matches(Query query, List<Offer> fromSource) {
    List<Entry> entries = new ArrayList<>();
    for (Item item : byKey.candidates(query)) {
      if (query.matches(item.offer)) {
        entries.add(entryOf(item));
      }
    }
    fromSource.stream()
        .distinct()
        .map(offer -> Entry.of(context.self(), offer, context.nanos(), true))
        .filter(entry -> !contains(entry.id()))
        .forEach(entry -> entries.add(entry.with(Entry.sign(context, entry.offer()))));
    return Entry.best(query, entries);
  }

  private Entry entryOf(Item item) {
    return new Entry(item.id, context.self(), item.offer, context.nanos(), true, item.signature);
  }

  private void markShared(Item item) {
    item.shared = true;
    item.sharedAt = context.nanos();
  }

  private void changed(Change change) {
    latestChanges.addFirst(change);
    if (latestChanges.size() > REMEMBERED_CHANGES) {
      latestChanges.removeLast();
    }
    changes++;
    size = items.size();
  }
}
