package dev.earshot.lookupbase.cache;

import dev.earshot.Query;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.RunLiveness;
import dev.earshot.lookupbase.search.Found;
import dev.earshot.lookupbase.search.OwnSearches;
import dev.earshot.spi.Context;
import dev.earshot.spi.Origin;
import dev.earshot.toolkit.table.LruCache;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The latest result of each query that this node has searched for or passed on, also if empty. */
public final class ResultCache implements OwnSearches.Memory {
  private static final int MAX_RESULTS = 2_048;
  private static final long MAX_BYTES = 16 << 20;
  private static final int BYTES_PER_OBJECT = 200;

  private record Cached(Query query, Found found, Map<Origin, RunLiveness> origins, long bytes) {}

  private final Context context;
  private final long maxBytes;
  private final LruCache<Query, Cached> results;
  private long bytes;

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
    Map<Origin, RunLiveness> origins = new HashMap<>();
    for (Entry entry : found.entries()) {
      size += BYTES_PER_OBJECT + entry.size();
      // Asking now notes whom presence shows, so that their leaving is known for what it is.
      origins
          .computeIfAbsent(entry.origin(), origin -> new RunLiveness(context, origin, found.asOf()))
          .isLive();
    }
    if (size <= maxBytes) {
      bytes += size;
      results.put(query, new Cached(query, found, origins, size));
      for (Cached oldest; bytes > maxBytes && (oldest = results.oldest()) != null; ) {
        remove(oldest.query());
      }
    }
  }

  /**
   * Returns a result that was complete at that time or later, without the origins that have left.
   * It returns null if it cannot tell of one whether it has left, or may not copy one's offer.
   */
  @Nullable Found completeSince(Query query, long notBefore) {
    Cached cached = results.peek(query);
    Found found = cached == null ? null : usable(cached, notBefore);
    if (found == null) {
      results.countMiss();
    } else {
      results.get(query);
    }
    return found;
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
      RunLiveness origin = cached.origins().get(entry.origin());
      if (isPast(entry.offer().maxAge(), age)) {
        return null;
      } else if (origin == null || origin.isLive() || query.includesAbsent()) {
        entries.add(entry);
      } else if (!origin.isConfirmed() || context.isPresent(entry.origin().id())) {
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
