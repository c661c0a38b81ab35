package dev.earshot.lookup;

import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.Withdrawal;
import dev.earshot.spi.Context;
import dev.earshot.toolkit.table.LruCache;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.function.Predicate;

/** A bounded cache of offers, each filed under the hash of one of its keys. */
final class OfferCache {
  private record Slot(long key, long id) {}

  /** A copy, and the number that its origin had in the tree when it sent it. */
  record Copy(Entry entry, int member) {}

  private final Context context;
  private final Map<Long, Set<Long>> idsByKey = new HashMap<>();
  private final LruCache<Slot, Copy> entries;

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

  void put(long key, Entry entry, int member) {
    Copy held = entries.peek(new Slot(key, entry.id()));
    if (held != null && held.entry().outranks(entry, context)) {
      return;
    }
    idsByKey.computeIfAbsent(key, k -> new LinkedHashSet<>()).add(entry.id());
    entries.put(new Slot(key, entry.id()), new Copy(entry.asCopy(), member));
  }

  void withdraw(long key, Withdrawal withdrawal) {
    Copy held = entries.peek(new Slot(key, withdrawal.id()));
    if (held != null && withdrawal.covers(held.entry(), context)) {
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
  List<Copy> under(long key) {
    Set<Long> ids = idsByKey.getOrDefault(key, Set.of());
    if (ids.isEmpty()) {
      entries.countMiss();
    }
    return ids.stream().map(id -> Objects.requireNonNull(entries.get(new Slot(key, id)))).toList();
  }

  /** Removes the copies that pass the test, without counting any as used. */
  void removeIf(Predicate<Copy> test) {
    List<Slot> slots = new ArrayList<>();
    idsByKey.forEach((key, ids) -> ids.forEach(id -> slots.add(new Slot(key, id))));
    for (Slot slot : slots) {
      if (test.test(Objects.requireNonNull(entries.peek(slot)))) {
        remove(slot.key(), slot.id());
      }
    }
  }
}
