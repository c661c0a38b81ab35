package dev.earshot.lookupbase.watch;

import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.toSet;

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

  /** A section's digest, in one version of an advert. */
  record Seen(long digest, long version) {}

  /** What one run offers under one key. */
  private final class OfferGroup {
    /** The section that it reflects, or null if only a search has told of it. */
    @Nullable Seen seen;

    /** Whether a search has found nothing here just once, which may have missed the origin. */
    boolean isEmptyInDoubt;

    final RunLiveness liveness;
    final long since = context.nanos();
    List<Entry> entries;
    long searchedAt = since;
    int searches;
    long lastLive;
    boolean live;

    OfferGroup(Origin origin, @Nullable Seen seen, List<Entry> entries, long confirmedAt) {
      this.seen = seen;
      this.entries = entries;
      liveness = new RunLiveness(context, origin, confirmedAt);
      lastLive = confirmedAt;
    }
  }

  private final Context context;
  private final AdvertTable table;
  private final Query query;
  private final SectionReader reader;
  private final List<Long> keys;
  private final Map<OriginKey, OfferGroup> groups = new LinkedHashMap<>();

  WatchedOffers(Context context, AdvertTable table, Query query, List<Long> keys) {
    this.context = context;
    this.table = table;
    this.query = query;
    this.keys = keys;
    reader = new SectionReader(context, query);
  }

  /** Drops what no longer holds, and tells whether time alone may end some of the rest. */
  boolean prune() {
    groups.entrySet().removeIf(group -> !keep(group.getKey(), group.getValue()));
    return groups.values().stream()
        .anyMatch(s -> s.seen == null || s.isEmptyInDoubt || (!s.live && shows(s)));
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
    if (group.seen != null) {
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
   * @param unknown what the adverts showed when it began
   * @return whether it has to be repeated
   */
  boolean takeFound(
      Collection<Entry> found,
      long searchedAt,
      boolean isComplete,
      Map<OriginKey, Seen> unknown,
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
      List<Entry> entries = byOriginKey.getOrDefault(originKey, List.of());
      if (entries.isEmpty() && advertisesMatches(originKey)) {
        missed = true;
      } else if (group != null && (group.seen == null || !hasSection(originKey))) {
        OfferGroup checked =
            put(originKey, null, entries.stream().filter(Entry::authoritative).toList());
        checked.searchedAt = searchedAt;
        checked.searches = group.searches + 1;
      }
    }
    for (Map.Entry<OriginKey, Seen> wanted : unknown.entrySet()) {
      List<Entry> entries = byOriginKey.getOrDefault(wanted.getKey(), List.of());
      missed |= !file(wanted.getKey(), wanted.getValue(), entries, searchedAt, isComplete);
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

  /** Files what a search found of one group, and tells whether that was all of it. */
  private boolean file(
      OriginKey originKey, Seen seen, List<Entry> entries, long searchedAt, boolean isComplete) {
    OfferGroup group = groups.get(originKey);
    StoredAdvert stored = table.get(originKey.origin().token());
    if (stored == null || (group != null && group.seen != null && group.since - searchedAt > 0)) {
      return true; // The origin has gone, or a later advert has told all.
    }
    boolean isAll =
        isComplete
            ? !entries.isEmpty() || !reader.mustAnswer(stored.advert, seen.digest())
            : Entry.digestOf(entries) == seen.digest();
    // After a change during the search, it is open which version the entries reflect.
    OfferGroup filed =
        put(
            originKey,
            isAll && stored.version == seen.version() ? seen : null,
            isAll || group == null ? entries : union(group.entries, entries));
    filed.searchedAt = searchedAt;
    filed.isEmptyInDoubt = entries.isEmpty() && (group == null || !group.isEmptyInDoubt);
    return isAll;
  }

  private static List<Entry> union(List<Entry> some, List<Entry> others) {
    Map<Long, Entry> all = new LinkedHashMap<>();
    Stream.concat(some.stream(), others.stream()).forEach(entry -> all.put(entry.id(), entry));
    return List.copyOf(all.values());
  }

  /** Takes the offers that adverts hold, and returns the sections to search for. */
  Map<OriginKey, Seen> readAdverts() {
    Map<OriginKey, Seen> unknown = new LinkedHashMap<>();
    for (StoredAdvert stored : table.adverts()) {
      for (long key : keys) {
        Section section = stored.advert.section(key);
        OriginKey originKey = new OriginKey(stored.origin(), key);
        if (section != null && stored.live && !read(originKey, stored, section)) {
          unknown.put(originKey, new Seen(section.digest(), stored.version));
        }
      }
    }
    return unknown;
  }

  /** Brings a group up to date with a section, and tells whether that could be done. */
  private boolean read(OriginKey originKey, StoredAdvert stored, Section section) {
    OfferGroup group = groups.get(originKey);
    Seen now = new Seen(section.digest(), stored.version);
    Seen seen = group == null ? null : group.seen;
    List<Entry> entries = now.equals(seen) ? null : reader.listed(stored.advert, section);
    if (group != null && entries == null) {
      if (now.equals(seen)
          || (seen != null
              && seen.digest() == now.digest()
              && stored.advert.changes(originKey.key()).isEmpty())) {
        group.seen = now;
        return !(group.isEmptyInDoubt && isOverdue(group));
      }
      long digest = seen != null ? seen.digest() : Entry.digestOf(group.entries);
      entries = reader.changed(stored.advert, originKey.key(), digest, group.entries);
    }
    if (entries != null && (group == null || !mayHaveOutrun(group, entries))) {
      put(originKey, now, entries);
    }
    return entries != null;
  }

  /** Tells whether a search has found an offer that the advert lacks, and which may be newer. */
  private static boolean mayHaveOutrun(OfferGroup group, List<Entry> advertised) {
    if (group.seen != null) {
      return false;
    }
    Set<Long> ids = advertised.stream().map(Entry::id).collect(toSet());
    return group.entries.stream().anyMatch(e -> e.authoritative() && !ids.contains(e.id()));
  }

  private OfferGroup put(OriginKey originKey, @Nullable Seen seen, List<Entry> entries) {
    OfferGroup group = new OfferGroup(originKey.origin(), seen, entries, context.nanos());
    groups.put(originKey, group);
    return group;
  }

  private boolean advertisesMatches(OriginKey originKey) {
    StoredAdvert stored = table.get(originKey.origin().token());
    Section section = stored == null ? null : stored.advert.section(originKey.key());
    return stored != null && section != null && reader.mustAnswer(stored.advert, section.digest());
  }

  private boolean hasSection(OriginKey originKey) {
    StoredAdvert stored = table.get(originKey.origin().token());
    return stored != null && stored.advert.section(originKey.key()) != null;
  }

  private boolean isOverdue(OfferGroup group) {
    return context.nanos() - group.since
        >= context.stretched(UNCONFIRMED.delayNanos(group.searches))
            + UNCONFIRMED_ROUNDS * context.roundNanos();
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
    return !group.entries.isEmpty() && (group.live || (group.seen == null && !isOverdue(group)));
  }

  private boolean isTooOld(Entry entry, long age) {
    return age >= query.maxAge().map(Duration::toNanos).orElse(Long.MAX_VALUE)
        || age >= entry.offer().maxAge().map(Duration::toNanos).orElse(Long.MAX_VALUE);
  }

  private boolean shows(OfferGroup group) {
    return group.live || query.includesAbsent();
  }
}
