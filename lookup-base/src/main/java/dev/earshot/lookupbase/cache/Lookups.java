package dev.earshot.lookupbase.cache;

import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.lookupbase.index.LocalIndex;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.search.Found;
import dev.earshot.lookupbase.search.OwnSearches;
import dev.earshot.lookupbase.search.Results;
import dev.earshot.spi.Context;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Gives a lookup the offers of every node, in the cheapest way that its staleness allows: from the
 * cache, a search under way, another node's cache, or a new search.
 */
public final class Lookups {
  private final Context context;
  private final LocalIndex index;
  private final ResultCache cache;
  private final ResultFetches fetches;
  private final OwnSearches searches;
  private final Context.Counter incomplete;

  /** The lookups that wait for the one fetch of their query. */
  private final Map<Query, Set<Results>> fetching = new HashMap<>();

  public Lookups(
      Context context,
      LocalIndex index,
      ResultCache cache,
      ResultFetches fetches,
      OwnSearches searches) {
    this.context = context;
    this.index = index;
    this.cache = cache;
    this.fetches = fetches;
    this.searches = searches;
    incomplete = context.counter("lookup.incomplete");
  }

  public void find(Results results) {
    Query query = results.query();
    boolean mayBeStale =
        query.hops().isEmpty() && !query.staleness().orElse(Duration.ZERO).isZero();
    boolean isServed = mayBeStale && (takeFromThisNode(results) || fetch(results));
    if (!isServed) {
      search(results);
    }
  }

  private long notBefore(Results results) {
    return context.nanos() - results.query().staleness().orElseThrow().toNanos();
  }

  private boolean takeFromThisNode(Results results) {
    Query query = results.query();
    Found cached = cache.completeSince(MessageReader.asSent(query), notBefore(results));
    if (cached != null) {
      completeWithOwnOffers(results, cached);
      return true;
    }
    Subscription joined =
        searches.join(
            query,
            notBefore(results),
            entry -> {
              if (!entry.origin().equals(context.self())) {
                results.add(entry);
              }
            },
            found -> completeWithOwnOffers(results, found));
    if (joined != null) {
      results.closeAtEnd(joined);
    }
    return joined != null;
  }

  /** This node's own offers cost nothing, and so are always current. */
  private void completeWithOwnOffers(Results results, Found found) {
    found.entries().stream()
        .filter(entry -> !entry.origin().id().equals(context.self().id()))
        .forEach(results::add);
    AtomicBoolean missed = new AtomicBoolean();
    index.find(
        results.query(),
        own -> {
          own.forEach(results::add);
          end(results, missed.get() ? Found.Verdict.INCOMPLETE : found.verdict());
        },
        () -> missed.set(true));
  }

  private boolean fetch(Results results) {
    Query query = MessageReader.asSent(results.query());
    if (!fetching.containsKey(query)
        && !fetches.fetch(query, notBefore(results), () -> afterFetch(query))) {
      return false;
    }
    Set<Results> waiting = fetching.computeIfAbsent(query, unused -> new LinkedHashSet<>());
    waiting.add(results);
    results.closeAtEnd(() -> waiting.remove(results));
    return true;
  }

  private void afterFetch(Query query) {
    Set<Results> waiting = fetching.remove(query);
    for (Results results : waiting == null ? List.<Results>of() : List.copyOf(waiting)) {
      if (!takeFromThisNode(results)) {
        search(results);
      }
    }
  }

  private void search(Results results) {
    results.closeAtEnd(
        searches.start(results.query(), results::add, found -> end(results, found.verdict())));
  }

  private void end(Results results, Found.Verdict verdict) {
    if (verdict == Found.Verdict.REFUSED) {
      results.fail("More lookups are under way than a node allows; try again later");
      return;
    }
    if (verdict == Found.Verdict.INCOMPLETE && !results.isDone()) {
      incomplete.increment();
      if (!results.needsProof()) {
        context.warnOnce(
            "broken",
            "A lookup ended without the answer of every node, and may have missed some offers."
                + " search(query) tells of each result whether it is complete.");
      }
    }
    if (verdict == Found.Verdict.WITHOUT_SLEEPERS && !results.needsProof()) {
      context.warnOnce(
          "asleep",
          "A lookup ran while a node slept, and lacks any offers of that node and of those behind it."
              + " A watch keeps them.");
    }
    results.complete(verdict == Found.Verdict.COMPLETE);
  }
}
