package dev.earshot.lookupbase.watch;

import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.watch.WatchAdvert.Section;
import dev.earshot.spi.Context;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Tells what the sections of an advert mean for one query. */
record SectionReader(Context context, Query query) {
  /** Returns the matches if the section lists its offers. Only a search can tell their distance. */
  @Nullable List<Entry> listed(WatchAdvert advert, Section section) {
    List<Offer> offers = section.offers();
    return offers != null && (offers.isEmpty() || query.hops().isEmpty())
        ? matches(advert, offers)
        : null;
  }

  /**
   * Returns the matches if the advert tells how they have changed since the key had that digest.
   * Earlier changes are applied too, which mends entries that a search took between two adverts.
   */
  @Nullable List<Entry> changed(WatchAdvert advert, long key, long digest, List<Entry> held) {
    if (query.hops().isPresent() || !advert.hasChangesSince(key, digest)) {
      return null;
    }
    Map<Long, Entry> entries = new LinkedHashMap<>();
    held.forEach(entry -> entries.put(entry.id(), entry));
    for (Section change : advert.changes(key)) {
      List<Offer> published = change.offers();
      if (published != null) {
        matches(advert, published).forEach(entry -> entries.put(entry.id(), entry));
      } else if (entries.remove(-change.digest()) != null && query.limit().isPresent()) {
        return null; // The next best was never sent.
      }
    }
    return List.copyOf(entries.values());
  }

  /** Tells whether a search that reached the origin would surely have found something there. */
  boolean mustAnswer(WatchAdvert advert, long digest) {
    return digest != 0
        && advert.rest() == null
        && query.hops().isEmpty()
        && (query.keys().size() == 1 || (query.isAnyOf() && query.limit().isEmpty()));
  }

  private List<Entry> matches(WatchAdvert advert, List<Offer> offers) {
    return offers.stream()
        .filter(query::matches)
        .map(offer -> Entry.of(advert.origin(), offer, context.nanos(), true))
        .toList();
  }
}
