package dev.earshot.lookupbase.watch;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.watch.AdvertTable.StoredAdvert;
import dev.earshot.lookupbase.watch.WatchAdvert.Section;
import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Origin;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The offers of other nodes that match one watch, by origin and key. */
final class WatchedOffers {
  /** How long what a search found stands without an advert that bears it out. */
  private static final long UNCONFIRMED_TTL_NANOS = SECONDS.toNanos(10);

  record OriginKey(Origin origin, long key) {}

  /** What one run offers under one key. */
  private final class OfferGroup {
    /** The digest of the section that it reflects, or null if only a search has told of it. */
    final @Nullable Long digest;

    final RunLiveness liveness;
    final long since = context.nanos();
    List<Entry> entries;
    long lastLive;
    boolean live;

    OfferGroup(Origin origin, @Nullable Long digest, List<Entry> entries, long confirmedAt) {
      this.digest = digest;
      this.entries = entries;
      liveness = new RunLiveness(context, origin, confirmedAt);
      lastLive = confirmedAt;
    }
  }

  private final Context context;
  private final AdvertTable table;
  private final Query query;
  private final List<Long> keys;
  private final Map<OriginKey, OfferGroup> groups = new LinkedHashMap<>();

  WatchedOffers(Context context, AdvertTable table, Query query, List<Long> keys) {
    this.context = context;
    this.table = table;
    this.query = query;
    this.keys = keys;
  }

  /** Drops what no longer holds, and tells whether time alone may end some of the rest. */
  boolean prune() {
    groups.entrySet().removeIf(group -> !keep(group.getKey(), group.getValue()));
    return groups.values().stream().anyMatch(s -> s.digest == null || (!s.live && shows(s)));
  }

  /** Returns the entries that the app is to see. A list stays the same object until it changes. */
  List<List<Entry>> shown() {
    return groups.values().stream().filter(this::shows).map(group -> group.entries).toList();
  }

  /** Returns when each absent origin was last present. */
  Map<Origin, Long> absentSince() {
    Map<Origin, Long> absent = new HashMap<>();
    groups.forEach(
        (originKey, group) -> {
          if (!group.live) {
            absent.put(originKey.origin(), group.lastLive);
          }
        });
    return absent;
  }

  /**
   * Files what a search found, under the digests that the adverts showed when it began.
   *
   * @return whether the search missed an origin that surely has a match
   */
  boolean takeFound(Collection<Entry> found, Map<OriginKey, Long> searchedFor) {
    Map<OriginKey, List<Entry>> byOriginKey = new LinkedHashMap<>();
    for (Entry entry : found) {
      entry.offer().keys().stream()
          .map(key -> new OriginKey(entry.origin(), Hashes.of(key)))
          .filter(originKey -> keys.contains(originKey.key()))
          .forEach(
              originKey ->
                  byOriginKey.computeIfAbsent(originKey, unused -> new ArrayList<>()).add(entry));
    }
    boolean missed = false;
    for (Map.Entry<OriginKey, Long> wanted : searchedFor.entrySet()) {
      OriginKey originKey = wanted.getKey();
      List<Entry> entries = byOriginKey.getOrDefault(originKey, List.of());
      if (entries.isEmpty() && mustAnswer(originKey, wanted.getValue())) {
        missed = true;
      } else {
        groups.put(
            originKey,
            new OfferGroup(originKey.origin(), wanted.getValue(), entries, context.nanos()));
      }
    }
    byOriginKey.forEach(
        (originKey, entries) ->
            groups.putIfAbsent(
                originKey,
                new OfferGroup(originKey.origin(), null, entries, entries.get(0).confirmedAt())));
    return missed;
  }

  /** Takes the offers that adverts hold, and returns the digests of those to search for. */
  Map<OriginKey, Long> readAdverts() {
    Map<OriginKey, Long> unknown = new LinkedHashMap<>();
    for (StoredAdvert stored : table.adverts()) {
      for (long key : keys) {
        Section section = stored.advert.section(key);
        if (section == null || !stored.live) {
          continue;
        }
        OriginKey originKey = new OriginKey(stored.origin(), key);
        OfferGroup group = groups.get(originKey);
        if (group != null && group.digest != null && group.digest == section.digest()) {
          continue;
        }
        List<Offer> offers = section.offers();
        if (offers == null || (query.hops().isPresent() && !offers.isEmpty())) {
          unknown.put(originKey, section.digest());
        } else {
          List<Entry> entries =
              offers.stream()
                  .filter(query::matches)
                  .map(offer -> Entry.of(originKey.origin(), offer, context.nanos(), true))
                  .toList();
          groups.put(
              originKey,
              new OfferGroup(originKey.origin(), section.digest(), entries, context.nanos()));
        }
      }
    }
    return unknown;
  }

  /** Checks whether the group's origin is there, and tells whether the group still holds. */
  private boolean keep(OriginKey originKey, OfferGroup group) {
    long now = context.nanos();
    StoredAdvert stored = table.get(originKey.origin().token());
    if (group.live) {
      group.lastLive = now; // Until just now, as every change of presence comes here.
    }
    group.live = stored != null ? stored.live : group.liveness.isLive();
    if (!group.live && query.includesAbsent()) {
      if (group.entries.stream().anyMatch(entry -> isTooOld(entry, now - group.lastLive))) {
        group.entries =
            group.entries.stream().filter(e -> !isTooOld(e, now - group.lastLive)).toList();
      }
      return !group.entries.isEmpty() && groups.size() <= Limits.NODES * keys.size();
    }
    if (stored != null && stored.advert.section(originKey.key()) != null) {
      return group.live || !group.entries.isEmpty();
    }
    return group.digest == null && now - group.since < UNCONFIRMED_TTL_NANOS;
  }

  private boolean isTooOld(Entry entry, long age) {
    return age >= query.maxAge().map(Duration::toNanos).orElse(Long.MAX_VALUE)
        || age >= entry.offer().maxAge().map(Duration::toNanos).orElse(Long.MAX_VALUE);
  }

  private boolean shows(OfferGroup group) {
    return group.live || query.includesAbsent();
  }

  /** Tells whether a search that reached the origin would surely have found something there. */
  private boolean mustAnswer(OriginKey originKey, long digest) {
    StoredAdvert stored = table.get(originKey.origin().token());
    return digest != 0
        && stored != null
        && stored.advert.rest() == null
        && query.keys().size() == 1
        && query.hops().isEmpty();
  }
}
