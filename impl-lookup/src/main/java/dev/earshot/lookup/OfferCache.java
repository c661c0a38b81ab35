package dev.earshot.lookup;

import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.Withdrawal;
import dev.earshot.spi.Context;
import dev.earshot.toolkit.table.LruCache;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongConsumer;

/** A bounded cache of offers, each filed under the hash of one of its keys. */
final class OfferCache {
  private record Slot(long key, long id) {}

  private final Context context;
  private final Map<Long, Set<Long>> idsByKey = new HashMap<>();
  private final LruCache<Slot, Entry> entries;

  /** Creates one that tells the listener each key under which it drops an offer for room. */
  OfferCache(Context context, String name, int capacity, LongConsumer onEviction) {
    this.context = context;
    entries =
        new LruCache<>(
            context,
            name,
            capacity,
            (slot, entry) -> {
              remove(slot.key(), slot.id());
              onEviction.accept(slot.key());
            });
  }

  void put(long key, Entry entry) {
    Entry held = entries.peek(new Slot(key, entry.id()));
    if (held != null && held.outranks(entry, context)) {
      return;
    }
    idsByKey.computeIfAbsent(key, k -> new LinkedHashSet<>()).add(entry.id());
    entries.put(new Slot(key, entry.id()), entry.asCopy());
  }

  void withdraw(long key, Withdrawal withdrawal) {
    Entry entry = entries.peek(new Slot(key, withdrawal.id()));
    if (entry != null && withdrawal.covers(entry, context)) {
      remove(key, withdrawal.id());
    }
  }

  private void remove(long key, long id) {
    entries.remove(new Slot(key, id));
    Set<Long> ids = idsByKey.get(key);
    if (ids != null && ids.remove(id) && ids.isEmpty()) {
      idsByKey.remove(key);
    }
  }

  /** Returns the offers under the key, and counts them as used. */
  List<Entry> under(long key) {
    Set<Long> ids = idsByKey.getOrDefault(key, Set.of());
    if (ids.isEmpty()) {
      entries.countMiss();
    }
    return ids.stream().map(id -> Objects.requireNonNull(entries.get(new Slot(key, id)))).toList();
  }

  void clear() {
    idsByKey.forEach((key, ids) -> ids.forEach(id -> entries.remove(new Slot(key, id))));
    idsByKey.clear();
  }
}
