package dev.earshot.toolkit.table;

import static java.util.Objects.requireNonNull;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A map with a capacity and, if wanted, a TTL. An entry's age counts from when it was last put. A
 * full map evicts its oldest entry. Iteration goes from the oldest to the newest, so it does not
 * depend on hash codes.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class BoundedMap<K, V> {
  private record Slot<V>(V value, long putAt) {}

  private final Map<K, Slot<V>> slots = new LinkedHashMap<>(2);
  private final int capacity;
  private final long ttlNanos;
  private final LongSupplier clock;
  private BiConsumer<K, V> onEviction = (key, value) -> {};

  /** Creates one whose entries do not expire. */
  public BoundedMap(int capacity) {
    this(capacity, Long.MAX_VALUE, () -> 0);
  }

  /** Creates one whose entries expire when they are older than the TTL. */
  public BoundedMap(int capacity, long ttlNanos, LongSupplier clock) {
    this.capacity = capacity;
    this.ttlNanos = ttlNanos;
    this.clock = clock;
  }

  /** Sets who is told of each entry that goes for want of room, and returns this map. */
  public BoundedMap<K, V> onEviction(BiConsumer<K, V> listener) {
    onEviction = listener;
    return this;
  }

  public @Nullable V get(K key) {
    Slot<V> slot = slots.get(key);
    return slot == null || hasExpired(slot) ? null : slot.value();
  }

  /** Makes the entry the newest, and tells whether the map lacked the key. */
  public boolean put(K key, V value) {
    removeExpired();
    boolean isNew = slots.remove(key) == null;
    slots.put(key, new Slot<>(value, clock.getAsLong()));
    if (slots.size() > capacity) {
      K oldest = slots.keySet().iterator().next();
      onEviction.accept(oldest, requireNonNull(slots.remove(oldest)).value());
    }
    return isNew;
  }

  /** Returns the key's value, after putting a new one if there is none. */
  public V getOrPut(K key, Supplier<V> maker) {
    V value = get(key);
    if (value == null) {
      value = maker.get();
      put(key, value);
    }
    return value;
  }

  public int size() {
    removeExpired();
    return slots.size();
  }

  public void remove(K key) {
    slots.remove(key);
  }

  public void removeIf(BiPredicate<K, V> condition) {
    slots.entrySet().removeIf(entry -> condition.test(entry.getKey(), entry.getValue().value()));
  }

  /** Visits the entries, which must not change meanwhile. */
  public void forEach(BiConsumer<K, V> visitor) {
    removeExpired();
    slots.forEach((key, slot) -> visitor.accept(key, slot.value()));
  }

  /** Frees the memory of expired entries. Only a map that is seldom put to needs this call. */
  public void removeExpired() {
    Iterator<Slot<V>> oldestFirst = slots.values().iterator();
    while (oldestFirst.hasNext() && hasExpired(oldestFirst.next())) {
      oldestFirst.remove();
    }
  }

  private boolean hasExpired(Slot<V> slot) {
    return clock.getAsLong() - slot.putAt() > ttlNanos;
  }
}
