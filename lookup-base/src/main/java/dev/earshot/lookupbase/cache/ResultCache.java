package dev.earshot.lookupbase.cache;

import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Query;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.search.Found;
import dev.earshot.lookupbase.search.OwnSearches;
import dev.earshot.spi.Context;
import dev.earshot.spi.Origin;
import dev.earshot.toolkit.table.LruCache;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The latest result of each query that this node has searched for or passed on, also if empty. */
public final class ResultCache implements OwnSearches.Memory {
  private static final int MAX_RESULTS = 2_048;
  private static final long MAX_BYTES = 16 << 20;
  private static final int BYTES_PER_OBJECT = 200;

  /** How long results are kept on a node that has never been asked for an older one. */
  private static final long MIN_RETENTION_NANOS = MINUTES.toNanos(10);

  /** A node announces its run with its first offer, and that may be found before presence knows. */
  private static final long NEW_RUN_NANOS = SECONDS.toNanos(5);

  /** The set holds the origins that presence has shown, whose absence is then known for leaving. */
  private record Cached(Query query, Found found, Set<Origin> present, long bytes) {}

  private final Context context;
  private final long maxBytes;
  private final LruCache<Query, Cached> results;
  private long bytes;
  private long retentionNanos = MIN_RETENTION_NANOS;

  public ResultCache(Context context, boolean isOn) {
    this.context = context;
    maxBytes = isOn ? MAX_BYTES : 0;
    results =
        new LruCache<>(
            context, "lookup.results", MAX_RESULTS, (query, evicted) -> bytes -= evicted.bytes());
  }

  @Override
  public List<Entry> entriesFor(Query query) {
    Cached cached = results.peek(query);
    return cached == null ? List.of() : cached.found().entries();
  }

  /**
   * An incomplete result is kept only for its origins to confirm, and displaces no complete one.
   */
  @Override
  public void put(Query query, Found found) {
    Cached held = results.peek(query);
    if (held != null
        && held.found().isComplete()
        && (!found.isComplete() || held.found().asOf() - found.asOf() > 0)) {
      return;
    }
    remove(query);
    long size = BYTES_PER_OBJECT * (2L + query.keys().size());
    Set<Origin> present = new HashSet<>();
    for (Entry entry : found.entries()) {
      size += BYTES_PER_OBJECT + entry.size();
      if (context.isPresent(entry.origin())) {
        present.add(entry.origin());
      }
    }
    if (size <= maxBytes) {
      bytes += size;
      results.put(query, new Cached(query, found, present, size));
      for (Cached oldest; bytes > maxBytes && (oldest = results.oldest()) != null; ) {
        remove(oldest.query());
      }
    }
  }

  /** Frees the results that are too old for any query so far, from the least recently used on. */
  public void sweep() {
    while (bytes > 0) {
      Cached oldest = results.oldest();
      if (oldest == null || context.nanos() - oldest.found().asOf() <= retentionNanos) {
        return;
      }
      remove(oldest.query());
    }
  }

  /**
   * Returns a result that was complete at that time or later, without the origins that have left.
   * It returns null if it cannot tell of one whether it has left, or may not copy one's offer.
   */
  @Nullable Found completeSince(Query query, long notBefore) {
    retentionNanos = Math.max(retentionNanos, context.nanos() - notBefore);
    Cached cached = results.peek(query);
    Found found = cached == null ? null : usable(cached, notBefore);
    if (found == null) {
      results.countMiss();
    } else {
      results.get(query);
    }
    return found;
  }

  /**
   * Returns the same for another node, which would keep it also after an absent origin's return.
   */
  @Nullable Found wholeSince(Query query, long notBefore) {
    Found found = completeSince(query, notBefore);
    return found != null && found.entries().size() == entriesFor(query).size() ? found : null;
  }

  private @Nullable Found usable(Cached cached, long notBefore) {
    Found found = cached.found();
    Query query = cached.query();
    long age = context.nanos() - found.asOf();
    if (!found.isComplete() || found.asOf() - notBefore < 0 || isPast(query.maxAge(), age)) {
      return null;
    }
    List<Entry> entries = new ArrayList<>();
    for (Entry entry : found.entries()) {
      Origin origin = entry.origin();
      if (isPast(entry.offer().maxAge(), Math.max(age, context.nanos() - entry.confirmedAt()))) {
        return null;
      } else if (query.includesAbsent() || context.isPresent(origin)) {
        cached.present().add(origin);
        entries.add(entry);
      } else if (context.isPresent(origin.id())
          && age < context.stretched(NEW_RUN_NANOS)
          && !cached.present().contains(origin)) {
        entries.add(entry);
      } else if (context.isPresent(origin.id()) || !cached.present().contains(origin)) {
        return null;
      }
    }
    return new Found(found.searchId(), found.asOf(), entries, found.verdict());
  }

  private static boolean isPast(Optional<Duration> maxAge, long ageNanos) {
    return maxAge.isPresent() && ageNanos >= maxAge.get().toNanos();
  }

  private void remove(Query query) {
    Cached removed = results.remove(query);
    bytes -= removed == null ? 0 : removed.bytes();
  }
}
