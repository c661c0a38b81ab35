package dev.earshot.lookup;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;

import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.LocalIndex;
import dev.earshot.lookupbase.index.LocalIndex.Item;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.index.Withdrawal;
import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Link;
import dev.earshot.spi.Signatures;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.Wire;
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
final class OfferCopies {
  /** The most bytes of offers that one origin may have copied under one key. */
  private static final int MAX_KEY_BYTES = 8 << 10;

  private static final int MAX_SKIPPED_KEYS = 4_096;

  /** A link with more than this waiting takes no more copies. */
  private static final int MAX_BACKLOG_BYTES = 4 << 20;

  /**
   * The size of the bit set that marks keys whose offers are not all held. Two keys that share a
   * bit cost a needless search, but never a wrong result.
   */
  private static final int INCOMPLETE_BITS = 1 << 18;

  /** Withdrawn offers may leave room for skipped ones, so the tree is rebuilt after this delay. */
  private static final long REBUILD_DELAY_NANOS = MINUTES.toNanos(10);

  private static final long MAX_SIGNING_LAG_NANOS = MILLISECONDS.toNanos(500);

  private final Context context;
  private final Channels channels;
  private final LocalIndex index;
  private final Placement placement;
  private final OfferCache held;
  private final Alarm rebuildTimer;
  private final BitSet incomplete = new BitSet();
  private final Map<Long, Integer> bytesByKey = new HashMap<>();
  private final Set<Long> skippedKeys = new HashSet<>();
  private boolean skipsAll;

  OfferCopies(
      Context context,
      Channels channels,
      LocalIndex index,
      Placement placement,
      int capacity,
      Runnable rebuild) {
    this.context = context;
    this.channels = channels;
    this.index = index;
    this.placement = placement;
    held = new OfferCache(context, "lookup.copies", capacity, key -> incomplete.set(bitOf(key)));
    rebuildTimer = new Alarm(context, rebuild);
  }

  /** Tells whether copying is off for the rest of the round. */
  boolean skipsAll() {
    return skipsAll;
  }

  /** Returns all offers under a key that this node holds, or null if it lacks some. */
  @Nullable List<Entry> under(long key) {
    return incomplete.get(bitOf(key)) ? null : held.under(key);
  }

  /** Forgets the last round, and sends every offer of this node again. */
  void onNumbered(TreePosition position) {
    held.clear();
    incomplete.clear();
    bytesByKey.clear();
    skippedKeys.clear();
    rebuildTimer.cancel();
    skipsAll = false;
    if (index.hasSource()) {
      skipAll(position, null, "this node answers from an OfferSource, whose keys are not known");
    }
    index.items().forEach(item -> publish(position, item));
  }

  void publish(TreePosition position, Item item) {
    skipAllIfSigningLags(position);
    boolean copyable = !item.offer().maxAge().map(Duration::isZero).orElse(false);
    for (String text : item.offer().keys()) {
      long key = Hashes.of(text);
      if (skipsAll || skippedKeys.contains(key)) {
        continue;
      }
      if (copyable && bytesByKey.merge(key, sizeOf(item), Integer::sum) <= MAX_KEY_BYTES) {
        put(position, null, key, index.share(item));
      } else if (skippedKeys.add(key) && skippedKeys.size() <= MAX_SKIPPED_KEYS) {
        skipKey(position, null, key);
      } else {
        skipAll(position, null, "this node has too many keys whose offers cannot be copied");
      }
    }
  }

  void withdraw(TreePosition position, Item item) {
    skipAllIfSigningLags(position);
    Withdrawal withdrawal = Withdrawal.own(context, item.id());
    for (String text : item.offer().keys()) {
      long key = Hashes.of(text);
      if (skipsAll || skippedKeys.contains(key)) {
        rebuildTimer.within(REBUILD_DELAY_NANOS);
      } else {
        bytesByKey.merge(key, -sizeOf(item), (had, less) -> had + less == 0 ? null : had + less);
        remove(position, null, key, withdrawal);
      }
    }
  }

  void onMessage(TreePosition position, Link from, int type, ByteBuffer body) {
    if (body.getInt() != position.round().tag() || skipsAll) {
      return;
    }
    Wire.require(position.isBranch(from), "copy from outside the tree");
    switch (type) {
      case MessageTypes.PUT -> {
        long key = body.getLong();
        List<Entry> entries =
            MessageReader.entries(body, context, () -> skipKey(position, from, key));
        Wire.require(entries.size() <= 1, "more than one entry");
        entries.forEach(entry -> put(position, from, key, entry));
      }
      case MessageTypes.REMOVE -> {
        long key = body.getLong();
        long skipped = context.signatures().skippedChecks();
        Withdrawal withdrawal = Withdrawal.read(body, context);
        if (withdrawal != null) {
          remove(position, from, key, withdrawal);
        } else if (context.signatures().skippedChecks() != skipped) {
          skipKey(position, from, key);
        }
      }
      case MessageTypes.SKIP_KEY -> skipKey(position, from, body.getLong());
      default ->
          skipAll(position, from, "a node has an OfferSource, or more offers than can be copied");
    }
  }

  private void put(TreePosition position, @Nullable Link from, long key, Entry entry) {
    if (placement.holds(position, key)) {
      held.put(key, entry);
    }
    MessageWriter message = position.round().message(MessageTypes.PUT).int64(key);
    forward(position, from, key, message.entry(entry.asCopy(), context.nanos()));
  }

  private void remove(TreePosition position, @Nullable Link from, long key, Withdrawal withdrawal) {
    held.withdraw(key, withdrawal);
    if (!incomplete.isEmpty()) {
      rebuildTimer.within(REBUILD_DELAY_NANOS);
    }
    forward(
        position,
        from,
        key,
        withdrawal.write(position.round().message(MessageTypes.REMOVE).int64(key)));
  }

  private void skipKey(TreePosition position, @Nullable Link from, long key) {
    if (placement.holds(position, key)) {
      incomplete.set(bitOf(key));
    }
    forward(position, from, key, position.round().message(MessageTypes.SKIP_KEY).int64(key));
  }

  private void forward(
      TreePosition position, @Nullable Link from, long key, MessageWriter message) {
    for (Link branch : position.branches(behind -> placement.mayHold(behind, key))) {
      if (channels.backlog(branch) > MAX_BACKLOG_BYTES) {
        skipAll(position, null, "copies came faster than a link could carry them");
        rebuildTimer.within(REBUILD_DELAY_NANOS);
        return;
      }
      if (!branch.equals(from)) {
        channels.send(branch, message.toBuffer());
      }
    }
  }

  private void skipAllIfSigningLags(TreePosition position) {
    Signatures signatures = context.signatures();
    if (!skipsAll && signatures.signs() && signatures.delayNanos() > MAX_SIGNING_LAG_NANOS) {
      skipAll(position, null, "this node has more offers at once than it can sign");
      rebuildTimer.within(REBUILD_DELAY_NANOS);
    }
  }

  private void skipAll(TreePosition position, @Nullable Link from, String cause) {
    skipsAll = true;
    context.warnOnce("copies", "Lookups ask every node, because " + cause + ".");
    for (Link branch : position.branches(behind -> true)) {
      if (!branch.equals(from)) {
        channels.send(branch, position.round().message(MessageTypes.SKIP_ALL).toBuffer());
      }
    }
  }

  private static int sizeOf(Item item) {
    return new MessageWriter(MessageTypes.PUT).offer(item.offer()).size();
  }

  private static int bitOf(long key) {
    return (int) key & (INCOMPLETE_BITS - 1);
  }
}
