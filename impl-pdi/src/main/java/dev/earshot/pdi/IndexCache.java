package dev.earshot.pdi;

import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.KeyIndex;
import dev.earshot.lookupbase.index.Withdrawal;
import dev.earshot.spi.Context;
import dev.earshot.toolkit.table.LruCache;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * The offers of other nodes that this one has overheard, each until it is too old or pushed out.
 */
final class IndexCache {
  private final Context context;
  private final Renewals renewals;
  private final Duration defaultMaxAge;
  private final KeyIndex<Long> byKey = new KeyIndex<>();
  private final LruCache<Long, Entry> entries;

  IndexCache(Context context, Renewals renewals) {
    this.renewals = renewals;
    this.context = context;
    defaultMaxAge = Duration.ofNanos(context.stretched(PdiProvider.MAX_AGE));
    entries =
        new LruCache<>(
            context,
            "pdi.index",
            context.get(PdiProvider.CACHE_SIZE),
            (id, entry) -> byKey.remove(entry.offer(), id));
  }

  /**
   * Stores a copy, with the later time of confirmation if it has one already, and tells if it had
   * none.
   */
  boolean add(Entry entry) {
    Entry held = entries.peek(entry.id());
    if (!entry.origin().equals(context.self())
        && !hasExpired(entry)
        && (held == null || !held.outranks(entry, context))) {
      if (held == null) {
        sweep();
        byKey.add(entry.offer(), entry.id());
      }
      entries.put(entry.id(), (held == null ? entry : held.younger(entry)).asCopy());
    }
    return held == null;
  }

  /** Returns the copies that the query takes, and counts them as used. */
  List<Entry> find(Query query) {
    List<Entry> found = new ArrayList<>();
    for (long id : byKey.candidates(query)) {
      Entry held = entries.peek(id);
      Entry entry = held == null ? null : renewals.renew(held);
      if (entry != null && isPastMaxAge(entry)) {
        remove(entry);
      } else if (entry != null && entry.answers(query, context)) {
        entries.get(id);
        found.add(entry);
      }
    }
    if (found.isEmpty()) {
      entries.countMiss();
    }
    return found;
  }

  /** Removes the copy, unless its origin has confirmed it since that time. */
  void invalidate(Withdrawal withdrawal, long withdrawn) {
    Entry entry = entries.peek(withdrawal.id());
    if (entry != null
        && entry.confirmedAt() - withdrawn <= 0
        && withdrawal.covers(entry, context)) {
      remove(entry);
    }
  }

  /** Returns how long this node keeps a copy of the offer, in nanoseconds. */
  long maxAge(Offer offer) {
    return offer.maxAge().orElse(defaultMaxAge).toNanos();
  }

  /** Frees the expired copies that no query has met, from the least recently used on. */
  private void sweep() {
    for (Entry next = entries.oldest(); next != null && hasExpired(next); next = entries.oldest()) {
      remove(next);
    }
  }

  private boolean hasExpired(Entry entry) {
    return isPastMaxAge(renewals.renew(entry));
  }

  private boolean isPastMaxAge(Entry renewed) {
    return context.nanos() - renewed.confirmedAt() >= maxAge(renewed.offer());
  }

  private void remove(Entry entry) {
    entries.remove(entry.id());
    byKey.remove(entry.offer(), entry.id());
  }
}
