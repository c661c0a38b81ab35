package dev.earshot.lookup;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Query;
import dev.earshot.lookupbase.AbstractLookup;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.search.Results;
import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Link;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;

/**
 * Answers a lookup by walks where it can, and by the exhaustive search where a walk fails or its
 * answer may be incomplete.
 */
public abstract class WalkingLookup extends AbstractLookup {
  private static final int REMEMBERED_OFFERS = 1_024;

  /** The search begins after this time, or after four smoothed RTTs of walks if that is longer. */
  private static final long MIN_TIMEOUT_NANOS = SECONDS.toNanos(1);

  private static final long MAX_TIMEOUT_NANOS = SECONDS.toNanos(30);

  protected final Walks walks;

  /** Answers that this node has seen, for queries that include the absent. */
  private final OfferCache remembered;

  private final Context.Counter fallbacks;
  private long smoothedRttNanos;

  protected WalkingLookup(Context context) {
    super(context);
    walks = new Walks(context, channels, this::visit);
    remembered = new OfferCache(context, "lookup.remembered", REMEMBERED_OFFERS, key -> {});
    fallbacks = context.counter("lookup.fallbacks");
  }

  /** Tells whether a walk can answer such a query. */
  protected abstract boolean canWalk(Query query);

  /** Forwards, answers or fails a walk that has come to this node, or begins here. */
  protected abstract void visit(Walk walk);

  @Override
  protected final void find(Results results) {
    Query query = results.query();
    // A holder cannot know of a copy that is still on its way, so a walk proves nothing.
    boolean needsProof = results.needsProof() || query.staleness().isPresent();
    if (!needsProof && query.hops().isEmpty() && !query.includesAbsent() && canWalk(query)) {
      new Attempt(results).start();
    } else {
      searchAll(results);
    }
  }

  @Override
  protected void onMessage(Link from, int type, ByteBuffer body) {
    if (type == MessageTypes.STEP) {
      walks.onStep(from, body);
    } else if (type == MessageTypes.ANSWER) {
      walks.onAnswer(body);
    }
  }

  /** Returns remembered offers of absent origins only, since present ones answer for themselves. */
  @Override
  protected final List<Entry> copies(Query query) {
    return query.keys().stream()
        .flatMap(key -> remembered.under(Hashes.of(key)).stream())
        .map(OfferCache.Copy::entry)
        .filter(entry -> !context.isPresent(entry.origin()) && entry.answers(query, context))
        .filter(this::isFresh)
        .distinct()
        .toList();
  }

  @Override
  protected final void onPassing(Entry entry) {
    if (isFresh(entry)) {
      entry.offer().keys().forEach(key -> remembered.put(Hashes.of(key), entry, 0));
    }
  }

  /** Tells whether the offer still allows answers from a copy of that age. */
  private boolean isFresh(Entry entry) {
    return context.nanos() - entry.confirmedAt()
        < entry.offer().maxAge().map(Duration::toNanos).orElse(Long.MAX_VALUE);
  }

  /** Splits a query for any of its keys into one for each. */
  private static List<Query> partsOf(Query query) {
    if (!query.isAnyOf()) {
      return List.of(query);
    }
    return query.keys().stream()
        .map(Query::of)
        .map(part -> query.limit().isPresent() ? part.withLimit(query.limit().getAsInt()) : part)
        .toList();
  }

  /** The walks of one lookup. A walk that has timed out may still finish ahead of the search. */
  private final class Attempt {
    private final Results results;
    private final long startedAt = context.nanos();
    private int awaited;
    private boolean hit;
    private boolean searching;

    Attempt(Results results) {
      this.results = results;
    }

    void start() {
      List<Query> parts = partsOf(results.query());
      awaited = parts.size() + 1;
      long timeout =
          Math.min(
              context.stretched(MAX_TIMEOUT_NANOS),
              Math.max(context.stretched(MIN_TIMEOUT_NANOS), 4 * smoothedRttNanos));
      results.closeAtEnd(context.after(timeout, this::fallBack));
      index.find(results.query(), this::take);
      for (Query part : parts) {
        results.closeAtEnd(
            walks.start(part, answer -> answer.ifPresentOrElse(this::onAnswer, this::fallBack)));
      }
    }

    private void onAnswer(List<Entry> entries) {
      smoothedRttNanos += (context.nanos() - startedAt - smoothedRttNanos) / 8;
      List<Entry> others =
          entries.stream().filter(e -> !e.origin().equals(context.self())).toList();
      if (others.stream().allMatch(this::isUsable)) {
        hit |= !others.isEmpty() || entries.stream().anyMatch(Entry::authoritative);
        others.forEach(WalkingLookup.this::onPassing);
        take(others);
      } else {
        fallBack();
      }
    }

    /**
     * Tells whether a copy can be used without asking its origin. It cannot if it is too old, or if
     * presence does not show the origin. Nor can one that is hidden from the app when the query has
     * a limit, since it may have displaced one that is not.
     */
    private boolean isUsable(Entry entry) {
      boolean hidden = !context.signatures().shows(entry.origin().id());
      return !(hidden && results.query().limit().isPresent())
          && entry.answers(results.query(), context)
          && (entry.authoritative() || isFresh(entry));
    }

    /**
     * Adds an answer, and finishes after the last. A miss is confirmed by the search, since a key's
     * first copy may still be on its way, unless the query accepts results of some age.
     */
    private void take(List<Entry> entries) {
      entries.forEach(results::add);
      if (--awaited > 0) {
        return;
      }
      if (hit || results.query().maxAge().isPresent()) {
        results.complete();
      } else {
        fallBack();
      }
    }

    private void fallBack() {
      if (!searching) {
        searching = true;
        fallbacks.increment();
        searchAll(results);
      }
    }
  }
}
