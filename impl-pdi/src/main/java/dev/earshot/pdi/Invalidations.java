package dev.earshot.pdi;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.LocalIndex;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.index.Withdrawal;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.spi.Origin;
import dev.earshot.toolkit.table.LruCache;
import dev.earshot.toolkit.table.RecentIds;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Clears withdrawn offers out of other nodes' caches.
 *
 * <p>The origin floods an invalidation if a copy may be about. Every node keeps the latest
 * invalidations, and repeats one over a few hops when it overhears the offer again, as it will from
 * nodes that were out of reach at the time.
 *
 * <p>Where presence runs, it makes an origin's copies count again when two parts of the network
 * meet. So the nodes at the new link remind each other of their last invalidations. A reminder has
 * the flood number 0, and is passed on only by nodes to which it is news. And since nobody
 * overhears what an asker takes from its own cache, it names those copies to its neighbours.
 *
 * <pre>
 * INVALIDATION = (random flood number (4 bytes), hops left, age, {@link Withdrawal})...
 * COPIES       = (entry id (8 bytes), age)...
 * </pre>
 */
final class Invalidations implements PacedMulticaster.MessageSource {
  /** Ages leave out the time spent under way, so a copy can look this much younger than it is. */
  private static final long AGE_ERROR_NANOS = MILLISECONDS.toNanos(250);

  private static final int MAX_QUEUED = Limits.OFFERS;
  private static final int INVALIDATION_HEADER_BYTES = 4 + 2 + 6;
  private static final int COPY_BYTES = 8 + 6;

  private static final int REMINDER = 0;
  private static final int MAX_REMINDERS = 64;

  /** A new link is up at its other end too by then, and several share one reminder. */
  private static final long REMINDER_DELAY_NANOS = MILLISECONDS.toNanos(200);

  private record Known(Withdrawal withdrawal, long time) {
    long id() {
      return withdrawal.id();
    }
  }

  private record Reminder(Known known, long until) {}

  private record Invalidation(Known known, int flood, int hopsLeft) {}

  private final Context context;
  private final PacedMulticaster multicaster;
  private final LocalIndex index;
  private final IndexCache cache;
  private final int hops;
  private final long defaultMaxAgeNanos;
  private final LruCache<Long, Known> withdrawals;
  private final RecentIds floods;
  private final RecentIds justSent;
  private final ArrayDeque<Invalidation> queue = new ArrayDeque<>();
  private final ArrayDeque<Reminder> reminders = new ArrayDeque<>();
  private final Alarm reminder;
  private final Context.Counter stale;
  private final Context.Counter overflows;

  Invalidations(Context context, PacedMulticaster multicaster, LocalIndex index, IndexCache cache) {
    this.context = context;
    this.multicaster = multicaster;
    this.index = index;
    this.cache = cache;
    floods = new RecentIds(2 * MAX_QUEUED, context.stretched(SECONDS.toNanos(30)), context);
    justSent = new RecentIds(1_024, context.stretched(SECONDS.toNanos(1)), context);
    hops = context.get(PdiProvider.INVALIDATION_HOPS);
    defaultMaxAgeNanos = context.stretched(PdiProvider.MAX_AGE);
    int size = context.get(PdiProvider.INVALIDATION_CACHE_SIZE);
    withdrawals = new LruCache<>(context, "pdi.invalidations", size, (id, known) -> {});
    reminder = new Alarm(context, this::remind);
    stale = context.counter("pdi.stale");
    overflows = context.counter("pdi.overflows");
  }

  void onWithdrawn(LocalIndex.Item item, Renewals renewals) {
    long now = context.nanos();
    long maxAge = cache.maxAge(item.offer());
    if (hops > 0
        && item.lastShared().stream()
            .anyMatch(shared -> now - renewals.lastConfirmed(shared) < maxAge)) {
      Known known = withdrawNow(item.id());
      withdrawals.put(item.id(), known);
      flood(known, PdiProvider.MAX_HOPS);
      keepForReminders(known, maxAge);
    }
  }

  /** A neighbour that presence does not show yet comes from another part of the network. */
  void onLinkUp(Link link) {
    Origin peer = link.peer();
    if (hops > 0 && !reminders.isEmpty() && peer != null && !context.isPresent(peer.id())) {
      reminder.within(REMINDER_DELAY_NANOS + context.random().nextLong(REMINDER_DELAY_NANOS));
    }
  }

  /** Tells whether an overheard entry is known to be withdrawn, and if so tells the neighbours. */
  boolean refute(Entry entry) {
    if (hops == 0 || index.contains(entry.id())) {
      return false;
    }
    // An origin needs no invalidation to know what it does not offer.
    boolean own = entry.origin().equals(context.self()) && !index.hasSource();
    Known known = own ? withdrawNow(entry.id()) : withdrawals.get(entry.id());
    return known != null
        && known.withdrawal().covers(entry, context)
        && refute(known, entry.confirmedAt(), !entry.authoritative());
  }

  /** Lets the neighbours check a frame's worth of the copies that an asker is about to use. */
  void show(List<Entry> copies) {
    if (hops == 0 || !context.hasPresence() || copies.isEmpty()) {
      return;
    }
    MessageWriter out = new MessageWriter(Pdi.COPIES);
    for (int i = 0; i < copies.size() && out.size() + COPY_BYTES <= context.maxFrame(); i++) {
      out.int64(copies.get(i).id()).age(context.nanos() - copies.get(i).confirmedAt());
    }
    multicaster.add(new ArrayDeque<>(List.of(out))::poll);
  }

  void onCopies(ByteBuffer body) {
    while (hops > 0 && body.hasRemaining()) {
      long id = body.getLong();
      long confirmedAt = context.nanos() - MessageReader.age(body);
      Known known = index.contains(id) ? null : withdrawals.get(id);
      if (known != null) {
        refute(known, confirmedAt, true);
      }
    }
  }

  /** Takes a message, and returns the withdrawals that it brings anew. */
  List<Withdrawal> onMessage(ByteBuffer body) {
    List<Withdrawal> taken = new ArrayList<>();
    while (body.hasRemaining()) {
      int flood = body.getInt();
      int hopsLeft = Wire.getVarint(body, PdiProvider.MAX_HOPS - 1);
      long time = context.nanos() - MessageReader.age(body);
      Withdrawal withdrawal = Withdrawal.read(body, context);
      if (withdrawal != null
          && take(new Invalidation(new Known(withdrawal, time), flood, hopsLeft))) {
        taken.add(withdrawal);
      }
    }
    return taken;
  }

  /** An invalidation that outgrows a frame goes alone, in fragments. */
  @Override
  public @Nullable MessageWriter next() {
    if (queue.isEmpty()) {
      return null;
    }
    MessageWriter out = new MessageWriter(Pdi.INVALIDATION);
    do {
      Invalidation invalidation = queue.remove();
      out.int32(invalidation.flood()).varint(invalidation.hopsLeft() - 1);
      invalidation
          .known()
          .withdrawal()
          .write(out.age(context.nanos() - invalidation.known().time()));
    } while (!queue.isEmpty()
        && out.size() + INVALIDATION_HEADER_BYTES + queue.element().known().withdrawal().size()
            <= context.maxFrame());
    return out;
  }

  private boolean take(Invalidation invalidation) {
    Known heard = invalidation.known();
    Known held = withdrawals.peek(heard.id());
    boolean isNews =
        held == null
            || heard.time() - held.time() > AGE_ERROR_NANOS
            || !Objects.equals(heard.withdrawal().signer(), held.withdrawal().signer());
    justSent.add(heard.id());
    if ((!isNews && invalidation.flood() == REMINDER)
        || !floods.add(heard.id() + invalidation.flood())) {
      return false;
    }
    cache.invalidate(heard.withdrawal(), heard.time() + AGE_ERROR_NANOS);
    withdrawals.put(heard.id(), held == null || isNews ? heard : held);
    enqueue(invalidation);
    if (isNews) {
      keepForReminders(heard, defaultMaxAgeNanos);
    }
    return true;
  }

  private Known withdrawNow(long id) {
    return new Known(Withdrawal.own(context, id), context.nanos());
  }

  private boolean refute(Known known, long confirmedAt, boolean announce) {
    if (confirmedAt - known.time() > AGE_ERROR_NANOS) {
      return false;
    }
    stale.increment();
    if (announce && !justSent.contains(known.id())) {
      flood(known, hops);
    }
    return true;
  }

  private void keepForReminders(Known known, long maxAge) {
    reminders.add(new Reminder(known, known.time() + maxAge));
    if (reminders.size() > MAX_REMINDERS) {
      reminders.remove();
    }
  }

  /** What a neighbour has just said is not said again. */
  private void remind() {
    reminders.removeIf(r -> context.nanos() - r.until() > 0 || index.contains(r.known().id()));
    for (Reminder r : reminders) {
      if (!justSent.contains(r.known().id())) {
        enqueue(new Invalidation(r.known(), REMINDER, PdiProvider.MAX_HOPS));
      }
    }
  }

  private void flood(Known known, int reach) {
    int flood = context.random().nextInt() | 1;
    floods.add(known.id() + flood);
    justSent.add(known.id());
    enqueue(new Invalidation(known, flood, reach));
  }

  private void enqueue(Invalidation invalidation) {
    if (queue.size() >= MAX_QUEUED) {
      overflows.increment();
    } else if (invalidation.hopsLeft() > 0) {
      queue.add(invalidation);
      multicaster.add(this);
    }
  }
}
