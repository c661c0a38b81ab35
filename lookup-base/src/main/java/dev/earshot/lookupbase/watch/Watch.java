package dev.earshot.lookupbase.watch;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.toSet;

import dev.earshot.Match;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.Entry.MatchKey;
import dev.earshot.lookupbase.index.LocalIndex;
import dev.earshot.lookupbase.index.Signature;
import dev.earshot.lookupbase.search.Found;
import dev.earshot.lookupbase.search.OwnSearches;
import dev.earshot.lookupbase.search.Results;
import dev.earshot.lookupbase.watch.WatchedOffers.OriginKey;
import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Origin;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.Backoff;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One watch. A search gives its first result. From then on it reads the advert table, and searches
 * again only when an advert shows a change without telling what it was, or none bears out an offer.
 */
final class Watch {
  private static final Backoff SEARCH_PAUSE =
      new Backoff(MILLISECONDS.toNanos(250), SECONDS.toNanos(60));
  private static final int PAUSE_ROUNDS = 8;
  private static final int MAX_PAUSE_ROUNDS = 2_048;

  private final Context context;
  private final LocalIndex index;
  private final OwnSearches searches;
  private final WatchedOffers offers;
  private final Query query;
  private final Consumer<List<Match>> listener;
  private final List<Long> keys;
  private final Alarm searcher;
  private final Alarm deadline;

  private final Map<Long, Entry> found = new LinkedHashMap<>();
  private List<Entry> published = List.of();
  private List<Entry> fromOwnSource = List.of();
  private long indexChanges = -1;
  private List<List<Entry>> parts = List.of();
  private @Nullable List<MatchKey> reported;
  private @Nullable Subscription search;
  private int searchesThatMissed;
  private long searchedAt;
  private long nextSearchAt;
  private boolean ready;
  private boolean changesWithTime;

  Watch(
      Context context,
      LocalIndex index,
      OwnSearches searches,
      AdvertTable table,
      Query query,
      Consumer<List<Match>> listener) {
    this.context = context;
    this.index = index;
    this.searches = searches;

    this.query = query;
    this.listener = listener;
    // Every match of an all-of query is under its first key.
    keys =
        query.keys().stream().limit(query.isAnyOf() ? Long.MAX_VALUE : 1).map(Hashes::of).toList();
    offers = new WatchedOffers(context, table, query, keys);
    searcher = new Alarm(context, this::search);
    deadline = new Alarm(context, this::onDeadline);
  }

  List<Long> keys() {
    return keys;
  }

  void start() {
    query.timeout().ifPresent(timeout -> deadline.within(timeout.toNanos()));
    search();
  }

  void stop() {
    searcher.cancel();
    deadline.cancel();
    if (search != null) {
      search.close();
    }
  }

  /**
   * Tells whether it holds something that expires: offers that are provisional, or of an absent
   * origin.
   */
  boolean changesWithTime() {
    return changesWithTime;
  }

  /** Brings the result up to date, and tells the listener if it has changed. */
  void refresh() {
    if (!ready) {
      return;
    }
    boolean hasUnknown = !offers.readAdverts().isEmpty();
    changesWithTime = offers.prune();
    if ((hasUnknown || !offers.doubted().isEmpty()) && search == null) {
      searcher.within(nextSearchAt - context.nanos());
    }
    if (indexChanges != index.changes()) {
      indexChanges = index.changes();
      published = index.matches(query, List.of());
    }
    List<List<Entry>> now = new ArrayList<>(List.of(published, fromOwnSource));
    now.addAll(offers.shown());
    // Lists that are the same object compare at once, so a large result costs nothing here.
    if (!now.equals(parts)) {
      parts = now;
      report();
    }
  }

  private void report() {
    Map<MatchKey, Entry> distinct = new LinkedHashMap<>();
    Map<Origin, Long> absentSince = offers.absentSince();
    for (List<Entry> part : parts) {
      for (Entry entry : part) {
        long confirmedAt = absentSince.getOrDefault(entry.origin(), context.nanos());
        distinct.merge(
            entry.matchKey(),
            new Entry(
                entry.id(), entry.origin(), entry.offer(), confirmedAt, false, Signature.NONE),
            Entry::younger);
      }
    }
    distinct.keySet().removeIf(match -> !context.signatures().shows(match.origin()));
    List<Entry> result = Results.ranked(query, distinct.values());
    List<MatchKey> now = result.stream().map(Entry::matchKey).toList();
    if (!now.equals(reported)) {
      reported = now;
      listener.accept(result.stream().map(entry -> entry.toMatch(context)).toList());
    }
  }

  private void search() {
    Map<OriginKey, WatchedOffers.Seen> unknown = offers.readAdverts();
    List<OriginKey> doubted = offers.doubted();
    if (!ready || !unknown.isEmpty() || !doubted.isEmpty()) {
      searchedAt = context.nanos();
      search = searches.start(query, this::onFound, end -> onEnd(end, unknown, doubted));
    }
  }

  /** What this node publishes is left out: that is read from the index, where it is current. */
  private void onFound(Entry entry) {
    if (found.size() >= Results.MAX_MATCHES) {
      context.warnOnce("watch", "A watch has more matches than it can hold; give it a limit.");
    } else if (entry.answers(query, context) && !index.contains(entry.id())) {
      found.put(entry.id(), entry);
    }
  }

  /** Reports what the first search has found so far. */
  private void onDeadline() {
    offers.takeFound(takeOwn(), searchedAt, false, Map.of(), List.of());
    onReady();
  }

  private void onEnd(
      Found end, Map<OriginKey, WatchedOffers.Seen> unknown, List<OriginKey> doubted) {
    search = null;
    if (end.missedNobody()) {
      // An earlier attempt may have found what has been withdrawn since.
      found.keySet().retainAll(end.entries().stream().map(Entry::id).collect(toSet()));
    }
    boolean missed = offers.takeFound(takeOwn(), searchedAt, end.missedNobody(), unknown, doubted);
    found.clear();
    searchesThatMissed = missed ? searchesThatMissed + 1 : 0;
    long rounds = PAUSE_ROUNDS * context.roundNanos();
    nextSearchAt =
        context.nanos()
            + SEARCH_PAUSE.delayNanos(searchesThatMissed)
            + new Backoff(rounds, MAX_PAUSE_ROUNDS * context.roundNanos(), 4)
                .delayNanos(searchesThatMissed);
    onReady();
  }

  /** Keeps what was found in this node's own source, and returns the rest. */
  private List<Entry> takeOwn() {
    fromOwnSource = found.values().stream().filter(this::isOwn).toList();
    return found.values().stream().filter(entry -> !isOwn(entry)).toList();
  }

  private void onReady() {
    deadline.cancel();
    ready = true;
    refresh();
  }

  private boolean isOwn(Entry entry) {
    return entry.origin().equals(context.self());
  }
}
