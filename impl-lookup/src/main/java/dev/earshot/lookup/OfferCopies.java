package dev.earshot.lookup;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;

import dev.earshot.lookup.Change.Stamp;
import dev.earshot.lookup.ChangeLog.Logged;
import dev.earshot.lookup.OfferCache.Copy;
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
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Sends this node's offers along the tree to the holders of their keys, and holds those of others.
 * Every round begins with nothing held. A holder has all offers under a key, or knows that it has
 * not.
 *
 * <p>It sends {@link Change}s, and one message to all:
 *
 * <pre>SKIP_ALL = round's tag    some offers under any key may not be copied</pre>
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
  private final Runnable rebuild;
  private ChangeLog log;
  private long lastSerial;
  private boolean skipsAll;

  /** Whether copies of departed origins may be held, and when the last of those departed. */
  private boolean holdsDeparted;

  private long departedAt;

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
    this.rebuild = rebuild;
    rebuildTimer = new Alarm(context, rebuild);
    log = new ChangeLog(context);
  }

  /** Tells whether copying is off for the rest of the round. */
  boolean skipsAll() {
    return skipsAll;
  }

  /** Returns all offers under a key that this node holds, or null if it is not sure of them. */
  @Nullable List<Entry> under(TreePosition position, long key) {
    if (incomplete.get(bitOf(key))) {
      return null;
    }
    List<Copy> copies = held.under(key);
    return copies.stream().anyMatch(copy -> position.hasDeparted(copy.member()))
        ? null
        : copies.stream().map(Copy::entry).toList();
  }

  /** Forgets the last position, and sends every offer of this node again. */
  void onPlaced(TreePosition position) {
    held.removeIf(copy -> true);
    incomplete.clear();
    bytesByKey.clear();
    skippedKeys.clear();
    rebuildTimer.cancel();
    log = new ChangeLog(context);
    skipsAll = false;
    holdsDeparted = false;
    if (index.hasSource()) {
      skipAll(position, null, "this node answers from an OfferSource, whose keys are not known");
    }
    Stamp first = new Stamp(position.member(), 0, context.nanos(), false);
    for (Item item : index.items()) {
      publish(position, item, () -> position.subtree() == null ? nextStamp(position) : first);
    }
  }

  void publish(TreePosition position, Item item) {
    publish(position, item, () -> nextStamp(position));
  }

  private void publish(TreePosition position, Item item, Supplier<Stamp> stamp) {
    skipAllIfSigningLags(position);
    boolean copyable = !item.offer().maxAge().map(Duration::isZero).orElse(false);
    for (String text : item.offer().keys()) {
      long key = Hashes.of(text);
      if (skipsAll || skippedKeys.contains(key)) {
        continue;
      }
      if (copyable && bytesByKey.merge(key, sizeOf(item), Integer::sum) <= MAX_KEY_BYTES) {
        take(position, null, new Change(stamp.get(), key, index.share(item), null));
      } else if (skippedKeys.add(key) && skippedKeys.size() <= MAX_SKIPPED_KEYS) {
        take(position, null, new Change(stamp.get(), key, null, null));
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
        take(position, null, new Change(nextStamp(position), key, null, withdrawal));
      }
    }
  }

  /** Takes a message, and tells the listener the number of the origin of a stamped change. */
  void onMessage(
      TreePosition position, Link from, int type, ByteBuffer body, IntConsumer onOrigin) {
    if (body.getInt() != position.round().tag() || skipsAll) {
      return;
    }
    // Where the tree mends, a message may cross the one that ends its branch.
    Wire.require(position.mends() || position.isBranch(from), "copy from outside the tree");
    if (type == MessageTypes.SKIP_ALL) {
      skipAll(position, from, "a node has an OfferSource, or more offers than can be copied");
      return;
    }
    Wire.require(position.mends() == (type == MessageTypes.STAMPED), "copy of the wrong kind");
    Stamp stamp = position.mends() ? Stamp.read(body, context.nanos()) : Stamp.NONE;
    Change change = read(stamp, position.mends() ? Wire.getByte(body) : type, body);
    if (change == null || position.hasDeparted(stamp.member())) {
      return;
    }
    if (stamp.replayed() && !log.isWhole()) {
      // A change that has overtaken it may be forgotten.
      rebuild.run();
    } else {
      onOrigin.accept(stamp.member());
      take(position, from, change);
    }
  }

  /** Sends a branch, which now leads to more nodes, the recent changes that those should have. */
  void replay(TreePosition position, Link branch) {
    if (!log.isWhole()) {
      rebuild.run();
      return;
    }
    for (Logged logged : log.recent()) {
      Change change = logged.change();
      if (!position.hasDeparted(change.stamp().member())
          && branchesFor(position, change).contains(branch)
          && logged.told().add(branch)) {
        send(position, branch, change.asReplayed().toMessage(position, context.nanos()));
      }
    }
  }

  void onBranchEnded(Link link) {
    log.forget(link);
  }

  void onDepartures(TreePosition position) {
    departedAt = context.nanos();
    dropDeparted(position);
    if (!incomplete.isEmpty()) {
      rebuildTimer.within(REBUILD_DELAY_NANOS);
    }
  }

  void onBeaconInterval(TreePosition position) {
    log.trim();
    if (holdsDeparted) {
      dropDeparted(position);
    }
  }

  /**
   * Drops the copies of departed origins. One that presence still shows may only be slow to come
   * back as a guest, so its copies stay for a while, and their keys are searched for.
   */
  private void dropDeparted(TreePosition position) {
    boolean patient =
        context.hasPresence() && context.nanos() - departedAt < ChangeLog.replayNanos(context);
    holdsDeparted = false;
    held.removeIf(
        copy -> {
          boolean departed = position.hasDeparted(copy.member());
          boolean stays = departed && patient && context.isPresent(copy.entry().origin());
          holdsDeparted |= stays;
          return departed && !stays;
        });
  }

  /** Returns null for a forged change. One that there was no time to check skips its key. */
  private @Nullable Change read(Stamp stamp, int type, ByteBuffer body) {
    long key = body.getLong();
    long skipped = context.signatures().skippedChecks();
    if (type == MessageTypes.PUT) {
      List<Entry> entries = MessageReader.entries(body, context);
      Wire.require(entries.size() <= 1, "more than one entry");
      if (!entries.isEmpty()) {
        return new Change(stamp, key, entries.get(0), null);
      }
    } else if (type == MessageTypes.REMOVE) {
      Withdrawal withdrawal = Withdrawal.read(body, context);
      if (withdrawal != null) {
        return new Change(stamp, key, null, withdrawal);
      }
    } else {
      Wire.require(type == MessageTypes.SKIP_KEY, "copy of the wrong kind");
    }
    return type == MessageTypes.SKIP_KEY || context.signatures().skippedChecks() != skipped
        ? new Change(stamp, key, null, null)
        : null;
  }

  private Stamp nextStamp(TreePosition position) {
    return position.mends()
        ? new Stamp(position.member(), ++lastSerial, context.nanos(), false)
        : Stamp.NONE;
  }

  /** Applies a change and passes it on, to those that lack it, unless a later one has been here. */
  private void take(TreePosition position, @Nullable Link from, Change change) {
    Logged logged =
        change.stamp().serial() == 0 ? new Logged(change, new HashSet<>()) : log.add(change);
    if (!logged.isOf(change)) {
      return;
    }
    if (from != null) {
      logged.told().add(from);
    }
    apply(position, change);
    ByteBuffer message = change.toMessage(position, context.nanos());
    for (Link branch : branchesFor(position, change)) {
      if (logged.told().add(branch)) {
        send(position, branch, message);
      }
    }
  }

  private void apply(TreePosition position, Change change) {
    Entry entry = change.entry();
    Withdrawal withdrawal = change.withdrawal();
    if (withdrawal != null) {
      held.withdraw(change.key(), withdrawal);
      if (!incomplete.isEmpty()) {
        rebuildTimer.within(REBUILD_DELAY_NANOS);
      }
    } else if (placement.holds(position, change.key())) {
      if (entry != null) {
        held.put(change.key(), entry, change.stamp().member());
      } else {
        incomplete.set(bitOf(change.key()));
      }
    }
  }

  /** A logged change also goes to the root, so that it is above a holder wherever that moves. */
  private List<Link> branchesFor(TreePosition position, Change change) {
    return position.branches(
        placement.holders(position.ring(), change.key()), change.stamp().serial() > 0);
  }

  private void send(TreePosition position, Link branch, ByteBuffer message) {
    if (!skipsAll && channels.backlog(branch) > MAX_BACKLOG_BYTES) {
      skipAll(position, null, "copies came faster than a link could carry them");
      rebuildTimer.within(REBUILD_DELAY_NANOS);
    }
    if (!skipsAll) {
      channels.send(branch, message);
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
    for (Link branch : position.allBranches()) {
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
