package dev.earshot.lookupbase.watch;

import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.LocalIndex;
import dev.earshot.lookupbase.index.Signature;
import dev.earshot.lookupbase.search.Results;
import dev.earshot.lookupbase.search.Searches;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Origin;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.lookupbase.watch.AdvertTable.Posting;
import dev.earshot.lookupbase.watch.WatchAdvert.Section;
import dev.earshot.lookupbase.index.Entry.MatchKey;
import dev.earshot.lookupbase.search.Searches.Outcome;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One watch. A search gives its first result. From then on it reads the board, and searches again
 * only when a bulletin shows a change without holding the offers themselves.
 */
final class Watch {
  /** How long what a search found stands without a bulletin that bears it out. */
  private static final long PROVISIONAL = SECONDS.toNanos(10);

  private static final long MIN_SEARCH_PAUSE = MILLISECONDS.toNanos(250);
  private static final long MAX_SEARCH_PAUSE = SECONDS.toNanos(60);

  private record Slot(Origin origin, long key) {}

  /** What one run offers under one key. */
  private final class Supply {
    /** The digest of the section that it reflects, or null if only a search has told of it. */
    final @Nullable Long digest;

    final RunLiveness liveness;
    final long since = context.nanos();
    List<Entry> entries;
    long lastLive;
    boolean live;

    Supply(Origin origin, @Nullable Long digest, List<Entry> entries, long vouched) {
      this.digest = digest;
      this.entries = entries;
      liveness = new RunLiveness(context, origin, vouched);
      lastLive = vouched;
    }
  }

  private final Context context;
  private final LocalIndex index;
  private final Searches searches;
  private final AdvertTable board;
  private final Query query;
  private final Consumer<List<Match>> listener;
  private final List<Long> keys;
  private final Alarm searcher;
  private final Alarm deadline;
  private final Map<Slot, Supply> supplies = new LinkedHashMap<>();
  private final Map<Long, Entry> found = new LinkedHashMap<>();
  private List<Entry> published = List.of();
  private List<Entry> fromOwnSource = List.of();
  private long indexChanges = -1;
  private List<List<Entry>> parts = List.of();
  private @Nullable List<MatchKey> reported;
  private @Nullable Subscription search;
  private long searchPause = MIN_SEARCH_PAUSE;
  private long nextSearch;
  private boolean ready;
  private boolean changesWithTime;

  Watch(
      Context context,
      LocalIndex index,
      Searches searches,
      AdvertTable board,
      Query query,
      Consumer<List<Match>> listener) {
    this.context = context;
    this.index = index;
    this.searches = searches;
    this.board = board;
    this.query = query;
    this.listener = listener;
    // Every match of an all-of query is under its first key.
    keys =
        query.keys().stream().limit(query.isAnyOf() ? Long.MAX_VALUE : 1).map(Hashes::of).toList();
    searcher = new Alarm(context, this::search);
    deadline = new Alarm(context, () -> takeFound(Map.of(), false));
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

  /** Tells whether it holds something that expires: a supply that is provisional, or absent. */
  boolean changesWithTime() {
    return changesWithTime;
  }

  /** Brings the result up to date, and tells the listener if it has changed. */
  void refresh() {
    if (!ready) {
      return;
    }
    if (!readBoard().isEmpty() && search == null) {
      searcher.within(nextSearch - context.nanos());
    }
    supplies.entrySet().removeIf(supply -> !keep(supply.getKey(), supply.getValue()));
    changesWithTime =
        supplies.values().stream().anyMatch(s -> s.digest == null || (!s.live && shows(s)));
    if (indexChanges != index.changes()) {
      indexChanges = index.changes();
      published = index.matches(query, List.of());
    }
    List<List<Entry>> now = new ArrayList<>(List.of(published, fromOwnSource));
    supplies.values().stream().filter(this::shows).forEach(supply -> now.add(supply.entries));
    // Lists that are the same object compare at once, so a large result costs nothing here.
    if (!now.equals(parts)) {
      parts = now;
      report();
    }
  }

  /** Takes the offers that bulletins hold, and returns the digests of those to search for. */
  private Map<Slot, Long> readBoard() {
    Map<Slot, Long> unknown = new LinkedHashMap<>();
    for (Posting posting : board.postings()) {
      for (long key : keys) {
        Section section = posting.bulletin.section(key);
        if (section == null || !posting.live) {
          continue;
        }
        Slot slot = new Slot(posting.origin(), key);
        Supply supply = supplies.get(slot);
        if (supply != null && supply.digest != null && supply.digest == section.digest()) {
          continue;
        }
        List<Offer> offers = section.offers();
        if (offers == null || (query.hops().isPresent() && !offers.isEmpty())) {
          unknown.put(slot, section.digest());
        } else {
          List<Entry> entries =
              offers.stream()
                  .filter(query::matches)
                  .map(offer -> Entry.of(slot.origin(), offer, context.nanos(), true))
                  .toList();
          supplies.put(slot, new Supply(slot.origin(), section.digest(), entries, context.nanos()));
        }
      }
    }
    return unknown;
  }

  /** Checks whether the supply's origin is there, and tells whether the supply still holds. */
  private boolean keep(Slot slot, Supply supply) {
    long now = context.nanos();
    Posting posting = board.get(slot.origin().token());
    if (supply.live) {
      supply.lastLive = now; // Until just now, as every change of presence comes here.
    }
    supply.live = posting != null ? posting.live : supply.liveness.isLive();
    if (!supply.live && query.includesAbsent()) {
      if (supply.entries.stream().anyMatch(entry -> isTooOld(entry, now - supply.lastLive))) {
        supply.entries =
            supply.entries.stream().filter(e -> !isTooOld(e, now - supply.lastLive)).toList();
      }
      return !supply.entries.isEmpty() && supplies.size() <= Limits.NODES * keys.size();
    }
    if (posting != null && posting.bulletin.section(slot.key()) != null) {
      return supply.live || !supply.entries.isEmpty();
    }
    return supply.digest == null && now - supply.since < PROVISIONAL;
  }

  private boolean isTooOld(Entry entry, long age) {
    return age >= query.maxAge().map(Duration::toNanos).orElse(Long.MAX_VALUE)
        || age >= entry.offer().maxAge().map(Duration::toNanos).orElse(Long.MAX_VALUE);
  }

  private boolean shows(Supply supply) {
    return supply.live || query.includesAbsent();
  }

  private void report() {
    Map<MatchKey, Entry> distinct = new LinkedHashMap<>();
    Map<Origin, Long> absentSince = new HashMap<>();
    supplies.forEach(
        (slot, supply) -> {
          if (!supply.live) {
            absentSince.put(slot.origin(), supply.lastLive);
          }
        });
    for (List<Entry> part : parts) {
      for (Entry entry : part) {
        long vouched = absentSince.getOrDefault(entry.origin(), context.nanos());
        distinct.merge(
            entry.matchKey(),
            new Entry(entry.id(), entry.origin(), entry.offer(), vouched, false, Signature.NONE),
            Entry::younger);
      }
    }
    distinct.keySet().removeIf(match -> !context.signatures().shows(match.origin()));
    List<Entry> result = Results.ranked(query, distinct.values());
    List<MatchKey> now = result.stream().map(Entry::matchKey).toList();
    if (!now.equals(reported)) {
      reported = now;
      listener.accept(result.stream().map(entry -> entry.toMatch(context.nanos())).toList());
    }
  }

  private void search() {
    Map<Slot, Long> unknown = readBoard();
    if (ready && unknown.isEmpty()) {
      return;
    }
    search =
        searches.start(
            query,
            this::onFound,
            outcome -> {
              search = null;
              takeFound(outcome == Outcome.REFUSED ? Map.of() : unknown, true);
            });
  }

  /** What this node publishes is left out: that is read from the index, where it is current. */
  private void onFound(Entry entry) {
    if (found.size() >= Results.MAX_MATCHES) {
      context.warnOnce("watch", "A watch has more matches than it can hold; give it a limit.");
    } else if (entry.answers(query, context) && !index.contains(entry.id())) {
      found.put(entry.id(), entry);
    }
  }

  /** Files what the search found, under the digests that the board showed when it began. */
  private void takeFound(Map<Slot, Long> searchedFor, boolean ended) {
    Map<Slot, List<Entry>> bySlot = foundBySlot();
    boolean missed = searchedFor.isEmpty() && ready;
    for (Map.Entry<Slot, Long> wanted : searchedFor.entrySet()) {
      Slot slot = wanted.getKey();
      List<Entry> entries = bySlot.getOrDefault(slot, List.of());
      if (entries.isEmpty() && mustAnswer(slot, wanted.getValue())) {
        missed = true;
      } else {
        supplies.put(slot, new Supply(slot.origin(), wanted.getValue(), entries, context.nanos()));
      }
    }
    bySlot.forEach(
        (slot, entries) ->
            supplies.putIfAbsent(
                slot, new Supply(slot.origin(), null, entries, entries.get(0).confirmedAt())));
    if (ended) {
      found.clear();
      searchPause = missed ? Math.min(2 * searchPause, MAX_SEARCH_PAUSE) : MIN_SEARCH_PAUSE;
      nextSearch = context.nanos() + searchPause;
    }
    deadline.cancel();
    ready = true;
    refresh();
  }

  private Map<Slot, List<Entry>> foundBySlot() {
    Map<Slot, List<Entry>> bySlot = new LinkedHashMap<>();
    List<Entry> own = new ArrayList<>();
    for (Entry entry : found.values()) {
      if (!entry.origin().equals(context.self())) {
        entry.offer().keys().stream()
            .map(key -> new Slot(entry.origin(), Hashes.of(key)))
            .filter(slot -> keys.contains(slot.key()))
            .forEach(slot -> bySlot.computeIfAbsent(slot, unused -> new ArrayList<>()).add(entry));
      } else {
        own.add(entry);
      }
    }
    fromOwnSource = own;
    return bySlot;
  }

  /** Tells whether a search that reached the origin would surely have found something there. */
  private boolean mustAnswer(Slot slot, long digest) {
    Posting posting = board.get(slot.origin().token());
    return digest != 0
        && posting != null
        && posting.bulletin.rest() == null
        && query.keys().size() == 1
        && query.hops().isEmpty();
  }
}
