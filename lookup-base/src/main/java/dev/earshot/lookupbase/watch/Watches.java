package dev.earshot.lookupbase.watch;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.index.LocalIndex;
import dev.earshot.lookupbase.search.OwnSearches;
import dev.earshot.lookupbase.search.Searches;
import dev.earshot.lookupbase.watch.WatchAdvert.Section;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Hashes;
import dev.earshot.toolkit.table.RecentIds;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.SendAlarm;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** This node's watches, and the advert by which it serves those of other nodes. */
public final class Watches {
  /** Changes that come within this time share an advert, or a call to the listener. */
  private static final long BATCH_NANOS = MILLISECONDS.toNanos(5);

  private static final long ADVERT_SPACING_NANOS = MILLISECONDS.toNanos(200);

  public final AdvertSync sync;
  public final OriginDistances distances;
  private final Searches allSearches;
  private final Context context;
  private final LocalIndex index;
  private final OwnSearches searches;
  private final AdvertTable table;
  private final AdvertSections sections;
  private final Set<Watch> watches = new LinkedHashSet<>();
  private final Alarm refresher;
  private final SendAlarm publisher;

  /** A new watch may have found an offer just before it went, and must be told that it did. */
  private final RecentIds justWithdrawn;

  private long nextPublishAt;

  /** Whether the next advert has offers that a watcher's search has not found. */
  private boolean hasUnsearchedOffers;

  public Watches(
      Context context,
      Channels channels,
      LocalIndex index,
      OwnSearches searches,
      Searches allSearches) {
    this.context = context;
    this.index = index;
    this.searches = searches;
    this.allSearches = allSearches;
    distances = new OriginDistances(context, channels, allSearches::mayCorrectDistances);
    justWithdrawn = new RecentIds(1_024, context.stretched(SECONDS.toNanos(10)), context);
    table = new AdvertTable(context, this::onNewlyWatched);
    sections = new AdvertSections(context, index);
    sync = new AdvertSync(context, channels, table, this::refreshSoon);
    refresher = new Alarm(context, () -> List.copyOf(watches).forEach(Watch::refresh));
    publisher = new SendAlarm(context, Priority.NORMAL, this::publish);
    nextPublishAt = context.nanos();
  }

  public Subscription add(Query query, Consumer<List<Match>> listener) {
    Watch watch = new Watch(context, index, searches, table, query, listener);
    watches.add(watch);
    watch.start();
    publishSoon();
    return () -> {
      watch.stop();
      watches.remove(watch);
      publishSoon();
    };
  }

  /** Takes note that one of this node's offers has come or gone. */
  public void onChanged(Offer offer, boolean withdrawn) {
    for (String text : offer.keys()) {
      long key = Hashes.of(text);
      if (withdrawn) {
        justWithdrawn.add(key);
      }
      if (table.watchedKeys().contains(key) || sync.ownAdvert().section(key) != null) {
        hasUnsearchedOffers |= !withdrawn;
        publishSoon();
      }
    }
    refreshSoon();
  }

  public void checkPresence() {
    sync.checkPresence();
    refreshSoon();
  }

  /** Looks for what has expired, which in a still network is nothing and costs nothing. */
  public void onBeaconInterval() {
    distances.trim();
    if (table.needsCheck() || watches.stream().anyMatch(Watch::changesWithTime)) {
      checkPresence();
    }
  }

  private void onNewlyWatched(long key) {
    if (needsSection(key) && sync.ownAdvert().section(key) == null) {
      // A new watch begins with a search. Without one, it is this node that is new.
      hasUnsearchedOffers |= !allSearches.hasSeenOneLately();
      publishSoon();
    }
  }

  private boolean needsSection(long key) {
    return index.hasSource() || !index.under(key).isEmpty() || justWithdrawn.contains(key);
  }

  private void refreshSoon() {
    if (!watches.isEmpty()) {
      refresher.within(BATCH_NANOS);
    }
  }

  private void publishSoon() {
    publisher.within(Math.max(BATCH_NANOS, nextPublishAt - context.nanos()));
  }

  private void publish() {
    nextPublishAt = context.nanos() + ADVERT_SPACING_NANOS;
    if (hasUnsearchedOffers) {
      hasUnsearchedOffers = false;
      distances.flood();
    }
    List<Long> watched =
        watches.stream().flatMap(watch -> watch.keys().stream()).distinct().sorted().toList();
    List<Long> offered = table.watchedKeys().stream().filter(this::needsSection).sorted().toList();
    sync.publish(
        offered.size() > WatchAdvert.MAX_SECTIONS
            ? new WatchAdvert(context.self(), watched, Map.of(), new Section(index.changes(), null))
            : new WatchAdvert(
                context.self(), watched, sections.write(offered, sync.ownAdvert()), null));
  }
}
