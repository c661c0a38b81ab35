package dev.earshot.lookupbase.watch;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Offer;
import dev.earshot.lookupbase.index.LocalIndex;
import dev.earshot.lookupbase.index.LocalIndex.Change;
import dev.earshot.lookupbase.index.LocalIndex.Item;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.watch.WatchAdvert.Section;
import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Writes the sections of this node's advert. A key's offers are listed when they are few or new to
 * the watchers. Otherwise the advert has their digest and what has changed since the last advert.
 */
final class AdvertSections {
  /** Offers under one key that are cheap enough to repeat with every change. */
  private static final int FEW_BYTES = 384;

  /** A watcher may skip a version that lasts less than this, so the next repeats its changes. */
  private static final long BRIEF_NANOS = SECONDS.toNanos(1);

  private static final int BRIEF_ROUNDS = 16;

  private final Context context;
  private final LocalIndex index;
  private long toldChanges;
  private long toldBefore;
  private long toldAt;
  private long listedFrom;
  private int room;

  AdvertSections(Context context, LocalIndex index) {
    this.context = context;
    this.index = index;
    toldAt = context.nanos();
  }

  Map<Long, Section> write(List<Long> keys, WatchAdvert last) {
    boolean changed = index.changes() != toldChanges;
    if (changed) {
      long lasted = context.nanos() - toldAt;
      listedFrom =
          lasted < BRIEF_NANOS + BRIEF_ROUNDS * context.roundNanos() ? toldBefore : toldChanges;
      toldBefore = toldChanges;
      toldChanges = index.changes();
      toldAt = context.nanos();
    }
    room = WatchAdvert.OFFER_BYTES;
    Map<Long, Section> sections = new TreeMap<>();
    for (long key : keys) {
      Collection<Item> items = index.under(key);
      Section before = last.section(key);
      boolean listsAll =
          before == null || before.digest() == 0 || (!changed && before.offers() != null);
      List<Offer> offers = index.hasSource() ? null : fit(items, listsAll ? room : FEW_BYTES);
      sections.put(key, new Section(items.stream().mapToLong(Item::id).sum(), offers));
    }
    addChanges(sections);
    return sections;
  }

  private @Nullable List<Offer> fit(Collection<Item> items, int maxBytes) {
    MessageWriter trial = new MessageWriter();
    List<Offer> offers = new ArrayList<>();
    for (Item item : items) {
      if (trial.offer(item.offer()).size() > Math.min(room, maxBytes)) {
        return null;
      }
      offers.add(item.offer());
    }
    room -= trial.size();
    return offers;
  }

  /** Where not all changes fit, watchers search, and the search tells the changes instead. */
  private void addChanges(Map<Long, Section> sections) {
    Map<Long, Section> changes = new HashMap<>();
    Map<Long, Integer> counts = new HashMap<>();
    for (Change change : index.latestChanges().stream().limit(toldChanges - listedFrom).toList()) {
      for (String text : change.offer().keys()) {
        long key = Hashes.of(text);
        Section section = sections.get(key);
        if (section == null || section.offers() != null) {
          continue;
        }
        room -= change.withdrawn() ? Long.BYTES : new MessageWriter().offer(change.offer()).size();
        if (room < 0 || sections.size() + changes.size() >= WatchAdvert.MAX_SECTIONS) {
          sections.putAll(changes);
          return;
        }
        changes.put(
            WatchAdvert.changeKey(key, counts.merge(key, 1, Integer::sum) - 1),
            change.withdrawn()
                ? new Section(-change.id(), null)
                : new Section(change.id(), List.of(change.offer())));
      }
    }
    sections.putAll(changes);
  }
}
