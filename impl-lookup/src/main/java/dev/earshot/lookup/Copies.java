package dev.earshot.lookup;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;

import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Link;
import dev.earshot.spi.Signatures;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.Wire;
import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.LocalIndex;
import dev.earshot.lookupbase.index.LocalIndex.Item;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.index.Withdrawal;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Sends this node's offers along the tree to the holders of their keys, and holds those of others.
 * Every round begins with nothing held. A holder has all offers under a key, or knows that it has
 * not.
 *
 * <pre>
 * PUT      = round's tag, key (8 bytes), entry
 * REMOVE   = round's tag, key (8 bytes), withdrawal
 * SKIP_KEY = round's tag, key (8 bytes)    some offers under this key are not copied
 * SKIP_ALL = round's tag                   some offers under any key may not be
 * </pre>
 */
final class Copies {
  /** What one origin may have copied under one key. */
  private static final int MAX_KEY_BYTES = 8 << 10;

  private static final int MAX_SKIPPED_KEYS = 4_096;

  /** A link with more than this waiting takes no more copies. */
  private static final int MAX_BACKLOG = 4 << 20;

  /** The gaps are a set of so many bits. Two keys that share one cost a search, not a result. */
  private static final int GAP_BITS = 1 << 18;

  /** Offers that go may make room for those left out. A new round finds out, this much later. */
  private static final long SECOND_CHANCE = MINUTES.toNanos(10);

  private static final long MAX_SIGNING_LAG = MILLISECONDS.toNanos(500);

  private final Context context;
  private final Channels channels;
  private final LocalIndex index;
  private final Layout layout;
  private final Shelf held;
  private final Alarm secondChance;
  private final BitSet gaps = new BitSet();
  private final Map<Long, Integer> bytesByKey = new HashMap<>();
  private final Set<Long> skippedKeys = new HashSet<>();
  private boolean skipsAll;

  Copies(
      Context context,
      Channels channels,
      LocalIndex index,
      Layout layout,
      int capacity,
      Runnable rebuild) {
    this.context = context;
    this.channels = channels;
    this.index = index;
    this.layout = layout;
    held = new Shelf(context, "lookup.copies", capacity, key -> gaps.set(gapOf(key)));
    secondChance = new Alarm(context, rebuild);
  }

  /** Tells whether the round has given up on copies. */
  boolean skipsAll() {
    return skipsAll;
  }

  /** Returns all offers under a key that this node holds, or null if it lacks some. */
  @Nullable List<Entry> under(long key) {
    return gaps.get(gapOf(key)) ? null : held.under(key);
  }

  /** Forgets the last round, and sends every offer of this node again. */
  void onSeated(Seat seat) {
    held.clear();
    gaps.clear();
    bytesByKey.clear();
    skippedKeys.clear();
    secondChance.cancel();
    skipsAll = false;
    if (index.hasSource()) {
      skipAll(seat, null, "this node answers from an OfferSource, whose keys are not known");
    }
    index.items().forEach(item -> publish(seat, item));
  }

  void publish(Seat seat, Item item) {
    skipAllIfSigningLags(seat);
    boolean copyable = !item.offer().maxAge().map(Duration::isZero).orElse(false);
    for (String text : item.offer().keys()) {
      long key = Hashes.of(text);
      if (skipsAll || skippedKeys.contains(key)) {
        continue;
      }
      if (copyable && bytesByKey.merge(key, sizeOf(item), Integer::sum) <= MAX_KEY_BYTES) {
        put(seat, null, key, index.share(item));
      } else if (skippedKeys.add(key) && skippedKeys.size() <= MAX_SKIPPED_KEYS) {
        skipKey(seat, null, key);
      } else {
        skipAll(seat, null, "this node has too many keys whose offers cannot be copied");
      }
    }
  }

  void withdraw(Seat seat, Item item) {
    skipAllIfSigningLags(seat);
    Withdrawal withdrawal = Withdrawal.own(context, item.id());
    for (String text : item.offer().keys()) {
      long key = Hashes.of(text);
      if (skipsAll || skippedKeys.contains(key)) {
        secondChance.within(SECOND_CHANCE);
      } else {
        bytesByKey.merge(key, -sizeOf(item), (had, less) -> had + less == 0 ? null : had + less);
        remove(seat, null, key, withdrawal);
      }
    }
  }

  void onMessage(Seat seat, Link from, int type, ByteBuffer body) {
    if (body.getInt() != seat.round().tag() || skipsAll) {
      return;
    }
    Wire.require(seat.isBranch(from), "copy from outside the tree");
    switch (type) {
      case Types.PUT -> {
        long key = body.getLong();
        List<Entry> entries = MessageReader.entries(body, context);
        Wire.require(entries.size() <= 1, "more than one entry");
        entries.forEach(entry -> put(seat, from, key, entry));
      }
      case Types.REMOVE -> {
        long key = body.getLong();
        Withdrawal withdrawal = Withdrawal.read(body, context);
        if (withdrawal != null) {
          remove(seat, from, key, withdrawal);
        }
      }
      case Types.SKIP_KEY -> skipKey(seat, from, body.getLong());
      default ->
          skipAll(seat, from, "a node has an OfferSource, or more offers than can be copied");
    }
  }

  private void put(Seat seat, @Nullable Link from, long key, Entry entry) {
    if (layout.holds(seat, key)) {
      held.put(key, entry);
    }
    MessageWriter message = seat.round().message(Types.PUT).int64(key);
    passOn(seat, from, key, message.entry(entry.asCopy(), context.nanos()));
  }

  private void remove(Seat seat, @Nullable Link from, long key, Withdrawal withdrawal) {
    held.withdraw(key, withdrawal);
    if (!gaps.isEmpty()) {
      secondChance.within(SECOND_CHANCE);
    }
    passOn(seat, from, key, withdrawal.write(seat.round().message(Types.REMOVE).int64(key)));
  }

  private void skipKey(Seat seat, @Nullable Link from, long key) {
    if (layout.holds(seat, key)) {
      gaps.set(gapOf(key));
    }
    passOn(seat, from, key, seat.round().message(Types.SKIP_KEY).int64(key));
  }

  private void passOn(Seat seat, @Nullable Link from, long key, MessageWriter message) {
    for (Link branch : seat.branches(behind -> layout.mayHold(behind, key))) {
      if (channels.backlog(branch) > MAX_BACKLOG) {
        skipAll(seat, null, "copies came faster than a link could carry them");
        secondChance.within(SECOND_CHANCE);
        return;
      }
      if (!branch.equals(from)) {
        channels.send(branch, message.toBuffer());
      }
    }
  }

  private void skipAllIfSigningLags(Seat seat) {
    Signatures signatures = context.signatures();
    if (!skipsAll && signatures.signs() && signatures.delayNanos() > MAX_SIGNING_LAG) {
      skipAll(seat, null, "this node has more offers at once than it can sign");
      secondChance.within(SECOND_CHANCE);
    }
  }

  private void skipAll(Seat seat, @Nullable Link from, String cause) {
    skipsAll = true;
    context.warnOnce("copies", "Lookups ask every node, because " + cause + ".");
    for (Link branch : seat.branches(behind -> true)) {
      if (!branch.equals(from)) {
        channels.send(branch, seat.round().message(Types.SKIP_ALL).toBuffer());
      }
    }
  }

  private static int sizeOf(Item item) {
    return new MessageWriter(Types.PUT).offer(item.offer()).size();
  }

  private static int gapOf(long key) {
    return (int) key & (GAP_BITS - 1);
  }
}
