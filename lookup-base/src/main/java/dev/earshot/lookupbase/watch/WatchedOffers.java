package dev.earshot.lookupbase.watch;

import java.util.LinkedHashMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Collection;
import dev.earshot.Query;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Hashes;
import org.jspecify.annotations.Nullable;
import dev.earshot.spi.Context;
import dev.earshot.Offer;
import java.util.Map;
import java.time.Duration;
import java.util.HashMap;
import dev.earshot.spi.Origin;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.lookupbase.watch.AdvertTable.Posting;
import dev.earshot.lookupbase.watch.WatchAdvert.Section;
import dev.earshot.lookupbase.index.Entry;

/** The offers of other nodes that match one watch, by origin and key. */
final class WatchedOffers {
/** How long what a search found stands without a bulletin that bears it out. */
  private static final long PROVISIONAL = SECONDS.toNanos(10);

  record Slot(Origin origin, long key) {}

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
  private final AdvertTable board;
  private final Query query;
  private final List<Long> keys;
  private final Map<Slot, Supply> supplies = new LinkedHashMap<>();

  WatchedOffers(Context context, AdvertTable board, Query query, List<Long> keys) {
    this.context = context;
    this.board = board;
    this.query = query;
    this.keys = keys;
  }

  /** Drops what no longer holds, and tells whether time alone may end some of the rest. */
  boolean prune() {
    supplies.entrySet().removeIf(supply -> !keep(supply.getKey(), supply.getValue()));
    return supplies.values().stream().anyMatch(s -> s.digest == null || (!s.live && shows(s)));
  }

  /** Returns the entries that the app is to see. A list stays the same object until it changes. */
  List<List<Entry>> shown() {
    return supplies.values().stream().filter(this::shows).map(supply -> supply.entries).toList();
  }

  /** Returns when each absent origin was last present. */
  Map<Origin, Long> absentSince() {
    Map<Origin, Long> absent = new HashMap<>();
    supplies.forEach(
        (slot, supply) -> {
          if (!supply.live) {
            absent.put(slot.origin(), supply.lastLive);
          }
        });
    return absent;
  }

  /**
   * Files what a search found, under the digests that the adverts showed when it began.
   *
   * @return whether the search missed an origin that surely has a match
   */
  boolean takeFound(Collection<Entry> found, Map<Slot, Long> searchedFor) {
    Map<Slot, List<Entry>> bySlot = new LinkedHashMap<>();
    for (Entry entry : found) {
      entry.offer().keys().stream()
          .map(key -> new Slot(entry.origin(), Hashes.of(key)))
          .filter(slot -> keys.contains(slot.key()))
          .forEach(slot -> bySlot.computeIfAbsent(slot, unused -> new ArrayList<>()).add(entry));
    }
    boolean missed = false;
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
    return missed;
}

/** Takes the offers that bulletins hold, and returns the digests of those to search for. */
  Map<Slot, Long> readBoard() {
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
