package dev.earshot.toolkit.table;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import java.time.Duration;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A Caffeine cache that evicts in true LRU order, the same on every run. A module that uses it must
 * itself depend on Caffeine.
 *
 * <p>Caffeine's own size bound admits entries by a random draw that no seed controls. So this cache
 * has none: it has Caffeine keep the access order, on a clock that stands still, and removes the
 * oldest entry itself. It reports as {@code earshot.cache.*}, tagged with its name.
 *
 * <p>Caffeine notes each use in a small buffer, and before version 3.3 loses the use that finds the
 * buffer full. An app's framework may pin such a version, so this cache drains it after every use.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class LruCache<K, V> {
  private final int capacity;
  private final BiConsumer<K, V> onEviction;
  private final Counter puts;
  private final Counter evictions;
  private final Counter hits;
  private final Counter misses;

  /** Made with the first entry, since loading Caffeine is a tenth of a JVM's first start. */
  private volatile @Nullable Cache<K, V> built;

  /** Creates one that tells the listener of each entry that it drops for want of room. */
  public LruCache(Context context, String name, int capacity, BiConsumer<K, V> onEviction) {
    this.capacity = capacity;
    this.onEviction = onEviction;
    puts = context.counter("cache.puts", "cache", name);
    evictions = context.counter("cache.evictions", "cache", name);
    hits = context.counter("cache.gets", "cache", name, "result", "hit");
    misses = context.counter("cache.gets", "cache", name, "result", "miss");
    context.gauge("cache.size", this::size, "cache", name);
    // Where Caffeine is missing, the start should fail, and not the first lookup.
    var unused = Caffeine.class.getName();
  }

  /** Returns the value, which becomes the most recently used, and counts a hit or a miss. */
  public @Nullable V get(K key) {
    Cache<K, V> cache = built;
    V value = null;
    if (cache != null) {
      value = cache.getIfPresent(key);
      cache.cleanUp();
    }
    (value == null ? misses : hits).increment();
    return value;
  }

  /** Counts a miss that the owner found in an index of its own. */
  public void countMiss() {
    misses.increment();
  }

  /** Returns the value, and leaves order and counts alone. */
  public @Nullable V peek(K key) {
    Cache<K, V> cache = built;
    return cache == null ? null : cache.policy().getIfPresentQuietly(key);
  }

  /** Stores the value as the most recently used. */
  public void put(K key, V value) {
    Cache<K, V> cache = build();
    cache.put(key, value);
    cache.cleanUp();
    puts.increment();
    if (cache.estimatedSize() > capacity) {
      Map<K, V> oldest = oldestEntry();
      cache.invalidateAll(oldest.keySet());
      evictions.increment();
      oldest.forEach(onEviction);
    }
  }

  /** Returns the least recently used value, and leaves order and counts alone. */
  public @Nullable V oldest() {
    Map<K, V> oldest = oldestEntry();
    return oldest.isEmpty() ? null : oldest.values().iterator().next();
  }

  /** Removes the value and returns it. */
  public @Nullable V remove(K key) {
    Cache<K, V> cache = built;
    return cache == null ? null : cache.asMap().remove(key);
  }

  private long size() {
    Cache<K, V> cache = built;
    return cache == null ? 0 : cache.estimatedSize();
  }

  private Map<K, V> oldestEntry() {
    Cache<K, V> cache = built;
    return cache == null ? Map.of() : cache.policy().expireAfterAccess().orElseThrow().oldest(1);
  }

  private Cache<K, V> build() {
    Cache<K, V> cache = built;
    if (cache == null) {
      cache =
          Caffeine.newBuilder()
              .expireAfterAccess(Duration.ofDays(36_500))
              .ticker(() -> 0)
              .executor(Runnable::run)
              .build();
      built = cache;
    }
    return cache;
  }
}
