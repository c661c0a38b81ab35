package dev.earshot.lookupbase.watch;

import dev.earshot.lookupbase.index.Signature;
import static java.util.concurrent.TimeUnit.SECONDS;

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
  /** How long the bulletin of an absent node is kept for its return. */
  static final long KEEP_ABSENT = SECONDS.toNanos(60);

  private static final int MAX_BYTES = 16 << 20;

  /** One version of a bulletin. */
  static final class Posting {
    final WatchAdvert bulletin;
    final long version;
    final Signature signature;
    final long written;
    final int bytes;
    final RunLiveness liveness;

    /** Whether its origin was there when that was last checked, and since when it is so. */
    boolean live;

    long since;

    /** Whether a neighbour may have been told of all postings but this, as it was not live. */
    boolean withheld;

    /** The neighbour that tells the others of it in this node's place, if one does. */
    @Nullable Link leftTo;

    /**
     * Whether a later run of its node has written, which is how a restart shows without presence.
     */
    boolean outdated;

    Posting(
        Context context,
        WatchAdvert bulletin,
        long version,
        Signature signature,
        long written,
        int bytes) {
      this.signature = signature;
      this.bulletin = bulletin;
      this.version = version;
      this.written = written;
      this.bytes = bytes;
      liveness = new RunLiveness(context, bulletin.origin(), written);
      live = liveness.isLive();
      since = context.nanos();
    }

    Origin origin() {
      return bulletin.origin();
    }

    long token() {
      return origin().token();
    }
  }

  private final Context context;
  private final LongConsumer onNewlyWatched;
  private final Map<Long, Posting> postings = new LinkedHashMap<>();
  private final Map<Long, Integer> watchers = new HashMap<>();
  private long bytes;
  private @Nullable Long nextCheck;

  AdvertTable(Context context, LongConsumer onNewlyWatched) {
    this.context = context;
    this.onNewlyWatched = onNewlyWatched;
  }

  Collection<Posting> postings() {
    return postings.values();
  }

  @Nullable Posting get(long token) {
    return postings.get(token);
  }

  /** Returns the keys that other nodes watch, in no order. */
  Set<Long> watchedKeys() {
    return watchers.keySet();
  }

  /** Tells whether time alone may have changed a posting, by ending its trust or its keeping. */
  boolean needsCheck() {
    return nextCheck != null && context.nanos() - nextCheck > 0;
  }

  /** Puts the posting in place of its run's last. When the board is full, absent ones go first. */
  void put(Posting posting) {
    for (long key : posting.bulletin.watched()) {
      if (watchers.merge(key, 1, Integer::sum) == 1) {
        onNewlyWatched.accept(key);
      }
    }
    Posting last = postings.get(posting.token());
    if (last != null) {
      remove(last);
    }
    if (!context.hasPresence()) {
      outdateOtherRuns(posting);
    }
    postings.put(posting.token(), posting);
    bytes += posting.bytes;
    checkAfter(context.nanos());
    while (bytes > MAX_BYTES || postings.size() > 2 * Limits.NODES) {
      Posting victim = postings().stream().min(Comparator.comparing(p -> p.live)).orElseThrow();
      if (victim.live) {
        context.warnOnce(
            "board", "The network watches more than this node can hold; watches may miss offers.");
      }
      remove(victim);
    }
  }

  /** Checks who is there, and returns the returned postings that a neighbour may lack. */
  List<Posting> checkPresence() {
    nextCheck = null;
    if (postings.isEmpty()) {
      return List.of();
    }
    long now = context.nanos();
    for (Posting posting : List.copyOf(postings())) {
      boolean live = !posting.outdated && posting.liveness.isLive();
      if (!posting.live && now - posting.since > KEEP_ABSENT / 2) {
        posting.withheld = true;
      }
      if (live != posting.live) {
        posting.live = live;
        posting.since = now;
      } else if (!live && now - posting.since > KEEP_ABSENT) {
        remove(posting);
        continue;
      }
      if (!live) {
        checkAfter(posting.since + (posting.withheld ? KEEP_ABSENT : KEEP_ABSENT / 2));
      } else if (!posting.liveness.isConfirmed()) {
        checkAfter(now);
      }
    }
    List<Posting> returned = postings().stream().filter(p -> p.live && p.withheld).toList();
    returned.forEach(posting -> posting.withheld = false);
    return returned;
  }

  private void checkAfter(long time) {
    if (nextCheck == null || time - nextCheck < 0) {
      nextCheck = time;
    }
  }

  private void outdateOtherRuns(Posting posting) {
    for (Posting other : postings()) {
      if (other.origin().id().equals(posting.origin().id())) {
        Posting older = other.written - posting.written < 0 ? other : posting;
        older.outdated = true;
        older.live = false;
      }
    }
  }

  private void remove(Posting posting) {
    postings.remove(posting.token());
    bytes -= posting.bytes;
    for (long key : posting.bulletin.watched()) {
      watchers.computeIfPresent(key, (unused, count) -> count == 1 ? null : count - 1);
    }
  }
}
