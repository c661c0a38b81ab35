package dev.earshot.lookupbase.watch;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.lookupbase.index.Signature;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.spi.Origin;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The latest {@link WatchAdvert} of each other node that has one. {@link AdvertSync} fills it. */
final class AdvertTable {
  /** How long the advert of an absent node is kept for its return. */
  static final long KEEP_ABSENT_NANOS = SECONDS.toNanos(60);

  private static final int LATE_RUN_BEACONS = 3;
  private static final int LATE_RUN_ROUNDS = 32;
  private static final int MAX_BYTES = 16 << 20;

  /** One version of an advert. */
  static final class StoredAdvert {
    final WatchAdvert advert;
    final long version;
    final Signature signature;
    final long writtenAt;
    final int bytes;
    final RunLiveness liveness;

    /** Whether its origin was there when that was last checked, and since when it is so. */
    boolean live;

    long since;

    /** Since when presence has shown the origin's id without this run, if it does. */
    @Nullable Long runMissingSince;

    /** Whether a neighbour may have been told of all adverts but this, as it was not live. */
    boolean withheld;

    /** The neighbour that tells the others of it in this node's place, if one does. */
    @Nullable Link delegatedTo;

    /**
     * Whether a later run of its node has written, which is how a restart shows without presence.
     */
    boolean outdated;

    StoredAdvert(
        Context context,
        WatchAdvert advert,
        long version,
        Signature signature,
        long writtenAt,
        int bytes) {
      this.signature = signature;
      this.advert = advert;
      this.version = version;
      this.writtenAt = writtenAt;
      this.bytes = bytes;
      liveness = new RunLiveness(context, advert.origin(), writtenAt);
      live = liveness.isLive();
      since = context.nanos();
    }

    Origin origin() {
      return advert.origin();
    }

    long token() {
      return origin().token();
    }
  }

  private final Context context;
  private final LongConsumer onNewlyWatched;
  private final Map<Long, StoredAdvert> adverts = new LinkedHashMap<>();
  private final Map<Long, Integer> watchers = new HashMap<>();
  private long bytes;
  private @Nullable Long nextCheck;

  AdvertTable(Context context, LongConsumer onNewlyWatched) {
    this.context = context;
    this.onNewlyWatched = onNewlyWatched;
  }

  Collection<StoredAdvert> adverts() {
    return adverts.values();
  }

  @Nullable StoredAdvert get(long token) {
    return adverts.get(token);
  }

  /** Returns the keys that other nodes watch, in no order. */
  Set<Long> watchedKeys() {
    return watchers.keySet();
  }

  /** Tells whether time alone may have changed an advert, by ending its trust or its keeping. */
  boolean needsCheck() {
    return nextCheck != null && context.nanos() - nextCheck > 0;
  }

  /**
   * Puts the advert in place of its run's last. When the advert table is full, absent ones go
   * first.
   */
  void put(StoredAdvert stored) {
    for (long key : stored.advert.watched()) {
      if (watchers.merge(key, 1, Integer::sum) == 1) {
        onNewlyWatched.accept(key);
      }
    }
    StoredAdvert last = adverts.get(stored.token());
    if (last != null) {
      remove(last);
    }
    if (!context.hasPresence()) {
      outdateOtherRuns(stored);
    }
    adverts.put(stored.token(), stored);
    bytes += stored.bytes;
    checkAfter(context.nanos());
    while (bytes > MAX_BYTES || adverts.size() > 2 * Limits.NODES) {
      StoredAdvert victim = adverts().stream().min(Comparator.comparing(p -> p.live)).orElseThrow();
      if (victim.live) {
        context.warnOnce(
            "adverts full",
            "The network watches more than this node can hold; watches may miss offers.");
      }
      remove(victim);
    }
  }

  /** Checks who is there, and returns the returned adverts that a neighbour may lack. */
  List<StoredAdvert> checkPresence() {
    nextCheck = null;
    if (adverts.isEmpty()) {
      return List.of();
    }
    long now = context.nanos();
    for (StoredAdvert stored : List.copyOf(adverts())) {
      boolean isShown = stored.liveness.isLive();
      stored.runMissingSince = isShown ? null : stored.runMissingSince;
      boolean live = !stored.outdated && (isShown || isRunLate(stored, now));
      if (!stored.live && now - stored.since > keepAbsentNanos() / 2) {
        stored.withheld = true;
      }
      if (live != stored.live) {
        stored.live = live;
        stored.since = now;
      } else if (!live && now - stored.since > keepAbsentNanos()) {
        remove(stored);
        continue;
      }
      if (!live) {
        checkAfter(stored.since + (stored.withheld ? keepAbsentNanos() : keepAbsentNanos() / 2));
      } else if (!stored.liveness.isConfirmed() || stored.runMissingSince != null) {
        checkAfter(now);
      }
    }
    List<StoredAdvert> returned = adverts().stream().filter(p -> p.live && p.withheld).toList();
    returned.forEach(stored -> stored.withheld = false);
    return returned;
  }

  /** Presence drops and restores a run and its id one by one, so a short gap is no restart. */
  private boolean isRunLate(StoredAdvert stored, long now) {
    if (!stored.live || !context.isPresent(stored.origin().id())) {
      return false;
    }
    if (stored.runMissingSince == null) {
      stored.runMissingSince = now;
    }
    long longest =
        LATE_RUN_BEACONS * context.beaconInterval().toNanos()
            + LATE_RUN_ROUNDS * context.roundNanos();
    return now - stored.runMissingSince < longest && !hasOtherRun(stored.origin());
  }

  private boolean hasOtherRun(Origin origin) {
    return adverts().stream()
        .map(StoredAdvert::origin)
        .anyMatch(other -> other.id().equals(origin.id()) && context.isPresent(other));
  }

  private void checkAfter(long time) {
    if (nextCheck == null || time - nextCheck < 0) {
      nextCheck = time;
    }
  }

  private void outdateOtherRuns(StoredAdvert stored) {
    for (StoredAdvert other : adverts()) {
      if (other.origin().id().equals(stored.origin().id())) {
        StoredAdvert older = other.writtenAt - stored.writtenAt < 0 ? other : stored;
        older.outdated = true;
        older.live = false;
      }
    }
  }

  private void remove(StoredAdvert stored) {
    adverts.remove(stored.token());
    bytes -= stored.bytes;
    for (long key : stored.advert.watched()) {
      watchers.computeIfPresent(key, (unused, count) -> count == 1 ? null : count - 1);
    }
  }

  private long keepAbsentNanos() {
    return context.stretched(KEEP_ABSENT_NANOS);
  }
}
