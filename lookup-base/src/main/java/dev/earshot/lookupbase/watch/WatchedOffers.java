package dev.earshot.lookupbase.watch;

import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.watch.AdvertTable.StoredAdvert;
import dev.earshot.lookupbase.watch.WatchAdvert.Section;
import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Origin;
import dev.earshot.toolkit.time.Backoff;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The offers of other nodes that match one watch, by origin and key. */
final class WatchedOffers {
  /** How long what a search found stands without an advert, before its origin is asked again. */
  private static final Backoff UNCONFIRMED = new Backoff(SECONDS.toNanos(10), SECONDS.toNanos(160));

  private static final int UNCONFIRMED_ROUNDS = 2_048;

  record OriginKey(Origin origin, long key) {}

  /** What one run offers under one key. */
  private final class OfferGroup {
    /** The digest of the section that it reflects, or null if only a search has told of it. */
    final @Nullable Long digest;

    final RunLiveness liveness;
    final long since = context.nanos();
    List<Entry> entries;
    long searchedAt = since;
    int searches;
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

  /** Returns the groups of present origins that no advert bears out, and a search must check. */
  List<OriginKey> doubted() {
    return groups.entrySet().stream()
        .filter(each -> isDoubted(each.getKey(), each.getValue()))
        .map(Map.Entry::getKey)
        .toList();
  }

  private boolean isDoubted(OriginKey originKey, OfferGroup group) {
    if (!group.live || group.entries.isEmpty()) {
      return false;
    }
    if (group.digest != null) {
      return !hasSection(originKey);
    }
    // Before the first check, an advert without the key only shows that the watch was news.
    StoredAdvert stored = table.get(originKey.origin().token());
    boolean hasLaterAdvert = stored != null && stored.writtenAt - group.searchedAt > 0;
    return isOverdue(group) || (hasLaterAdvert && (group.searches > 0 || hasSection(originKey)));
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
   * Files what a search found. Only one that reached an origin takes any of its offers away.
   *
   * @param unknown the digests that the adverts showed when it began
   * @return whether it has to be repeated
   */
  boolean takeFound(
      Collection<Entry> found,
      long searchedAt,
      boolean isComplete,
      Map<OriginKey, Long> unknown,
      List<OriginKey> doubted) {
    Map<OriginKey, List<Entry>> byOriginKey = new LinkedHashMap<>();
    for (Entry entry : found) {
      entry.offer().keys().stream()
          .map(key -> new OriginKey(entry.origin(), Hashes.of(key)))
          .filter(originKey -> keys.contains(originKey.key()))
          .forEach(
              originKey ->
                  byOriginKey.computeIfAbsent(originKey, unused -> new ArrayList<>()).add(entry));
    }
    boolean missed = !isComplete && !doubted.isEmpty();
    for (OriginKey originKey : isComplete ? doubted : List.<OriginKey>of()) {
      OfferGroup group = groups.get(originKey);
      if (group != null && (group.digest == null || !hasSection(originKey))) {
        List<Entry> entries = byOriginKey.getOrDefault(originKey, List.of());
        OfferGroup checked =
            put(originKey, null, entries.stream().filter(Entry::authoritative).toList());
        checked.searchedAt = searchedAt;
        checked.searches = group.searches + 1;
      }
    }
    for (Map.Entry<OriginKey, Long> wanted : unknown.entrySet()) {
      OriginKey originKey = wanted.getKey();
      List<Entry> entries = byOriginKey.getOrDefault(originKey, List.of());
      OfferGroup group = groups.get(originKey);
      if (group != null && group.digest != null && group.since - searchedAt > 0) {
        continue; // A later advert has told all.
      }
      if (isComplete
          ? !entries.isEmpty() || !mustAnswer(originKey, wanted.getValue())
          : Entry.digestOf(entries) == wanted.getValue()) {
        put(originKey, wanted.getValue(), entries);
      } else {
        missed = true;
        if (group != null) {
          group.entries =
              Stream.concat(group.entries.stream(), entries.stream())
                  .collect(toMap(Entry::id, entry -> entry, (a, b) -> a, LinkedHashMap::new))
                  .values()
                  .stream()
                  .toList();
        }
      }
    }
    byOriginKey.forEach(
        (originKey, entries) -> {
          if (!groups.containsKey(originKey)) {
            OfferGroup group =
                new OfferGroup(originKey.origin(), null, entries, entries.get(0).confirmedAt());
            group.searchedAt = searchedAt;
            groups.put(originKey, group);
          }
        });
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
        List<Entry> entries = entriesOf(stored, section, key, group);
        if (entries == null) {
          unknown.put(originKey, section.digest());
        } else if (group == null || !mayHaveOutrun(group, entries)) {
          put(originKey, section.digest(), entries);
        }
      }
    }
    return unknown;
  }

  /** Returns the matches under the key, if the advert lists them or how they have changed. */
  private @Nullable List<Entry> entriesOf(
      StoredAdvert stored, Section section, long key, @Nullable OfferGroup group) {
    List<Offer> offers = section.offers();
    if (offers != null && (offers.isEmpty() || query.hops().isEmpty())) {
      return matches(stored.origin(), offers);
    }
    if (group == null || query.hops().isPresent()) {
      return null;
    }
    long digest = group.digest != null ? group.digest : Entry.digestOf(group.entries);
    List<Section> changes = stored.advert.changesSince(key, digest);
    if (changes == null) {
      return null;
    }
    Map<Long, Entry> entries = new LinkedHashMap<>();
    group.entries.forEach(entry -> entries.put(entry.id(), entry));
    for (Section change : changes) {
      List<Offer> published = change.offers();
      if (published != null) {
        matches(stored.origin(), published).forEach(entry -> entries.put(entry.id(), entry));
      } else if (entries.remove(-change.digest()) != null && query.limit().isPresent()) {
        return null; // The next best was never sent.
      }
    }
    return List.copyOf(entries.values());
  }

  /** Tells whether a search has found an offer that the advert lacks, and which may be newer. */
  private static boolean mayHaveOutrun(OfferGroup group, List<Entry> advertised) {
    if (group.digest != null) {
      return false;
    }
    Set<Long> ids = advertised.stream().map(Entry::id).collect(toSet());
    return group.entries.stream().anyMatch(e -> e.authoritative() && !ids.contains(e.id()));
  }

  private List<Entry> matches(Origin origin, List<Offer> offers) {
    return offers.stream()
        .filter(query::matches)
        .map(offer -> Entry.of(origin, offer, context.nanos(), true))
        .toList();
  }

  private OfferGroup put(OriginKey originKey, @Nullable Long digest, List<Entry> entries) {
    OfferGroup group = new OfferGroup(originKey.origin(), digest, entries, context.nanos());
    groups.put(originKey, group);
    return group;
  }

  private boolean hasSection(OriginKey originKey) {
    StoredAdvert stored = table.get(originKey.origin().token());
    return stored != null && stored.advert.section(originKey.key()) != null;
  }

  private boolean isOverdue(OfferGroup group) {
    return context.nanos() - group.since
        >= UNCONFIRMED.delayNanos(group.searches) + UNCONFIRMED_ROUNDS * context.roundNanos();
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
    if (hasSection(originKey)) {
      return group.live || !group.entries.isEmpty();
    }
    return !group.entries.isEmpty() && (group.live || (group.digest == null && !isOverdue(group)));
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
