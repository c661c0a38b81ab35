package dev.earshot.lookup;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Query;
import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Link;
import dev.earshot.lookupbase.AbstractLookup;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.search.Results;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;

/** Answers a lookup by walks where it can, and by the exhaustive search where they leave doubt. */
abstract class WalkingLookup extends AbstractLookup {
  private static final int REMEMBERED_OFFERS = 1_024;

  /** The search begins after this time, or four times what walks usually take if that is more. */
  private static final long LEAST_PATIENCE = SECONDS.toNanos(1);

  private static final long MOST_PATIENCE = SECONDS.toNanos(30);

  final Walks walks;

  /** Answers that this node has seen, for queries that include the absent. */
  private final Shelf remembered;

  private final Context.Counter fallbacks;
  private long usualTime;

  WalkingLookup(Context context) {
    super(context);
    walks = new Walks(context, channels, this::visit);
    remembered = new Shelf(context, "lookup.remembered", REMEMBERED_OFFERS, key -> {});
    fallbacks = context.counter("lookup.fallbacks");
  }

  /** Tells whether a walk can answer such a query. */
  abstract boolean suits(Query query);

  /** Forwards, answers or fails a walk that has come to this node, or begins here. */
  abstract void visit(Walk walk);

  @Override
  protected final void find(Results results) {
    Query query = results.query();
    if (query.hops().isEmpty() && !query.includesAbsent() && suits(query)) {
      new Attempt(results).start();
    } else {
      searchAll(results);
    }
  }

  @Override
  protected void onMessage(Link from, int type, ByteBuffer body) {
    if (type == Types.STEP) {
      walks.onStep(from, body);
    } else if (type == Types.ANSWER) {
      walks.onAnswer(body);
    }
  }

  /** An origin that is present answers the search itself, and knows better. */
  @Override
  protected final List<Entry> copies(Query query) {
    return query.keys().stream()
        .flatMap(key -> remembered.under(Hashes.of(key)).stream())
        .filter(entry -> !context.isPresent(entry.origin()) && entry.answers(query, context))
        .filter(this::isFresh)
        .distinct()
        .toList();
  }

  @Override
  protected final void onPassing(Entry entry) {
    if (isFresh(entry)) {
      entry.offer().keys().forEach(key -> remembered.put(Hashes.of(key), entry));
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

  /** The walks of one lookup. One that is merely late may still finish ahead of the search. */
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
      long patience = Math.min(MOST_PATIENCE, Math.max(LEAST_PATIENCE, 4 * usualTime));
      results.closeAtEnd(context.after(patience, this::fallBack));
      index.find(results.query(), this::take);
      for (Query part : parts) {
        results.closeAtEnd(
            walks.start(part, answer -> answer.ifPresentOrElse(this::onAnswer, this::fallBack)));
      }
    }

    private void onAnswer(List<Entry> entries) {
      usualTime += (context.nanos() - startedAt - usualTime) / 8;
      List<Entry> others =
          entries.stream().filter(e -> !e.origin().equals(context.self())).toList();
      if (others.stream().allMatch(this::isBeyondDoubt)) {
        hit |= !others.isEmpty() || entries.stream().anyMatch(Entry::authoritative);
        others.forEach(WalkingLookup.this::onPassing);
        take(others);
      } else {
        fallBack();
      }
    }

    /**
     * If a copy is too old, or presence does not show its origin, only that origin can tell. One
     * that the app may not see has taken another's place under a limit.
     */
    private boolean isBeyondDoubt(Entry entry) {
      boolean hidden = !context.signatures().shows(entry.origin().id());
      return !(hidden && results.query().limit().isPresent())
          && entry.answers(results.query(), context)
          && (entry.authoritative() || isFresh(entry));
    }

    /**
     * A key's first copy may be on its way, so the search confirms a miss. A query with a greatest
     * age has said that it can do with less than the latest.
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
