package dev.earshot.pdi;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.spi.Origin;
import dev.earshot.toolkit.Alarm;
import dev.earshot.toolkit.LruCache;
import dev.earshot.toolkit.Wire;
import dev.earshot.toolkit.lookup.Entry;
import dev.earshot.toolkit.lookup.LocalIndex;
import dev.earshot.toolkit.lookup.MessageReader;
import dev.earshot.toolkit.lookup.MessageWriter;
import dev.earshot.toolkit.lookup.RecentIds;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Clears withdrawn offers out of other nodes' caches.
 *
 * <p>The origin floods a notice if a copy may be about. Every node keeps the latest notices, and
 * repeats one over a few hops when it overhears the offer again, as it will from nodes that were
 * out of reach at the time.
 *
 * <p>Where presence runs, it makes an origin's copies count again when two parts of the network
 * meet. So the nodes at the seam remind each other of their last notices. A reminder has the flood
 * number 0, and is passed on only by nodes to which it is news. And since nobody overhears what an
 * asker takes from its own cache, it names those copies to its neighbours.
 *
 * <pre>
 * INVALIDATION = (entry id (8 bytes), random flood number (4 bytes), hops left, age)...
 * COPIES       = (entry id (8 bytes), age)...
 * </pre>
 */
final class Invalidations implements Airwaves.Talker {
  /** Ages leave out the time spent under way, so a copy can look this much younger than it is. */
  private static final long SLACK = MILLISECONDS.toNanos(250);

  private static final int MAX_QUEUED = Limits.OFFERS;
  private static final int NOTICE_BYTES = 8 + 4 + 2 + 6;

  private static final int REMINDER = 0;
  private static final int MAX_REMINDERS = 64;

  /** A new link is up at its other end too by then, and several share one reminder. */
  private static final long REMINDER_DELAY = MILLISECONDS.toNanos(200);

  private record Reminder(long id, long withdrawn, long until) {}

  private record Notice(long id, int flood, int hopsLeft, long withdrawn) {}

  private final Context context;
  private final Airwaves airwaves;
  private final LocalIndex index;
  private final IndexCache cache;
  private final int hops;
  private final long usualMaxAge;
  private final LruCache<Long, Long> withdrawals;
  private final RecentIds floods = new RecentIds(2 * MAX_QUEUED, SECONDS.toNanos(30));
  private final RecentIds justSent = new RecentIds(1_024, SECONDS.toNanos(1));
  private final ArrayDeque<Notice> queue = new ArrayDeque<>();
  private final ArrayDeque<Reminder> reminders = new ArrayDeque<>();
  private final Alarm reminder;
  private final Context.Counter stale;
  private final Context.Counter overflows;

  Invalidations(Context context, Airwaves airwaves, LocalIndex index, IndexCache cache) {
    this.context = context;
    this.airwaves = airwaves;
    this.index = index;
    this.cache = cache;
    hops = context.get(PdiProvider.INVALIDATION_HOPS);
    usualMaxAge = context.get(PdiProvider.MAX_AGE).toNanos();
    int size = context.get(PdiProvider.INVALIDATION_CACHE_SIZE);
    withdrawals = new LruCache<>(context, "pdi.invalidations", size, (id, time) -> {});
    reminder = new Alarm(context, this::remind);
    stale = context.counter("pdi.stale");
    overflows = context.counter("pdi.overflows");
  }

  void onWithdrawn(LocalIndex.Item item) {
    long now = context.nanos();
    long maxAge = cache.maxAge(item.offer());
    if (hops > 0 && item.lastShared().stream().anyMatch(shared -> now - shared < maxAge)) {
      withdrawals.put(item.id(), now);
      flood(item.id(), PdiProvider.MAX_HOPS, now);
      keepForReminders(item.id(), now, maxAge);
    }
  }

  /** A neighbour that presence does not show yet comes from another part of the network. */
  void onLinkUp(Link link) {
    Origin peer = link.peer();
    if (hops > 0 && !reminders.isEmpty() && peer != null && !context.isPresent(peer.id())) {
      reminder.within(REMINDER_DELAY + context.random().nextLong(REMINDER_DELAY));
    }
  }

  /** Tells whether an overheard entry is known to be withdrawn, and if so says that aloud. */
  boolean refute(Entry entry) {
    if (hops == 0 || index.contains(entry.id())) {
      return false;
    }
    // An origin needs no notice to know what it does not offer.
    boolean own = entry.origin().equals(context.self()) && !index.hasSource();
    Long withdrawn = own ? Long.valueOf(context.nanos()) : withdrawals.get(entry.id());
    return refute(entry.id(), entry.supplied(), withdrawn, !entry.firsthand());
  }

  /** Lets the neighbours check a frame's worth of the copies that an asker is about to use. */
  void show(List<Entry> copies) {
    if (hops == 0 || !context.hasPresence() || copies.isEmpty()) {
      return;
    }
    MessageWriter out = new MessageWriter(Pdi.COPIES);
    for (int i = 0; i < copies.size() && out.size() + NOTICE_BYTES <= context.maxFrame(); i++) {
      out.int64(copies.get(i).id()).age(context.nanos() - copies.get(i).supplied());
    }
    airwaves.add(new ArrayDeque<>(List.of(out))::poll);
  }

  void onCopies(ByteBuffer body) {
    while (hops > 0 && body.hasRemaining()) {
      long id = body.getLong();
      long supplied = context.nanos() - MessageReader.age(body);
      refute(id, supplied, index.contains(id) ? null : withdrawals.get(id), true);
    }
  }

  /** Takes a message, and returns the ids that it newly invalidates. */
  List<Long> onMessage(ByteBuffer body) {
    long now = context.nanos();
    List<Long> ids = new ArrayList<>();
    while (body.hasRemaining()) {
      long id = body.getLong();
      int flood = body.getInt();
      int hopsLeft = Wire.getVarint(body, PdiProvider.MAX_HOPS - 1);
      long withdrawn = now - MessageReader.age(body);
      Long known = withdrawals.peek(id);
      boolean isNews = known == null || withdrawn - known > SLACK;
      if ((isNews || flood != REMINDER) && floods.add(id + flood, now)) {
        ids.add(id);
        cache.invalidate(id, withdrawn + SLACK);
        withdrawals.put(id, known == null || isNews ? withdrawn : known);
        enqueue(new Notice(id, flood, hopsLeft, withdrawn));
        if (isNews) {
          keepForReminders(id, withdrawn, usualMaxAge);
        }
      }
      justSent.add(id, now);
    }
    return ids;
  }

  @Override
  public @Nullable MessageWriter next() {
    if (queue.isEmpty()) {
      return null;
    }
    MessageWriter out = new MessageWriter(Pdi.INVALIDATION);
    while (!queue.isEmpty() && out.size() + NOTICE_BYTES <= context.maxFrame()) {
      Notice notice = queue.remove();
      out.int64(notice.id()).int32(notice.flood()).number(notice.hopsLeft() - 1);
      out.age(context.nanos() - notice.withdrawn());
    }
    return out;
  }

  private boolean refute(long id, long supplied, @Nullable Long withdrawn, boolean aloud) {
    if (withdrawn == null || supplied - withdrawn > SLACK) {
      return false;
    }
    stale.increment();
    if (aloud && !justSent.contains(id, context.nanos())) {
      flood(id, hops, withdrawn);
    }
    return true;
  }

  private void keepForReminders(long id, long withdrawn, long maxAge) {
    reminders.add(new Reminder(id, withdrawn, withdrawn + maxAge));
    if (reminders.size() > MAX_REMINDERS) {
      reminders.remove();
    }
  }

  /** What a neighbour has just said is not said again. */
  private void remind() {
    reminders.removeIf(r -> context.nanos() - r.until() > 0 || index.contains(r.id()));
    for (Reminder r : reminders) {
      if (!justSent.contains(r.id(), context.nanos())) {
        enqueue(new Notice(r.id(), REMINDER, PdiProvider.MAX_HOPS, r.withdrawn()));
      }
    }
  }

  private void flood(long id, int reach, long withdrawn) {
    int flood = context.random().nextInt() | 1;
    floods.add(id + flood, context.nanos());
    justSent.add(id, context.nanos());
    enqueue(new Notice(id, flood, reach, withdrawn));
  }

  private void enqueue(Notice notice) {
    if (queue.size() >= MAX_QUEUED) {
      overflows.increment();
    } else if (notice.hopsLeft() > 0) {
      queue.add(notice);
      airwaves.add(this);
    }
  }
}
