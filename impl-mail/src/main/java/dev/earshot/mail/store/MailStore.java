package dev.earshot.mail.store;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.NodeId;
import dev.earshot.mail.format.Envelope;
import dev.earshot.spi.Context;
import dev.earshot.spi.Folder;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.MailProtocol;
import dev.earshot.toolkit.time.Alarm;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** All mail that a node holds: its own, what it carries, and what waits for its listeners. */
public final class MailStore {
  private static final int WAITING_BYTES = 16 << 20;

  public final MailClock clock;
  public final Receipts receipts;

  private final Context context;
  private final NodeId self;
  private final MailProtocol.Node node;
  private final MailMeters meters;
  private final Disk disk;
  private final MailFiles files;
  private final Consumer<Copy> onDropped;
  private final long quota;
  private final FairShares carried;
  private final FairShares waiting = new FairShares(WAITING_BYTES);
  private final Alarm expiry;
  private final Map<Long, Copy> byKey = new HashMap<>();
  private final NavigableSet<Copy> byExpiry =
      new TreeSet<>(Comparator.comparingLong(Copy::expiresAt).thenComparingLong(Copy::order));

  /** These two hold what is stored and for another node. */
  private final NavigableMap<Long, Copy> listed = new TreeMap<>();

  private final Map<NodeId, NavigableMap<Long, Copy>> byReader = new LinkedHashMap<>();
  private long lastOrder;
  private long lastListed;
  private long digest;
  private int removed;

  /** Takes who is told of each copy that goes because its time is up, or for want of room. */
  public MailStore(
      Context context,
      MailProtocol.Node node,
      MailMeters meters,
      long quota,
      Consumer<Copy> onDropped) {
    this.context = context;
    this.self = context.self().id();
    this.node = node;
    this.meters = meters;
    this.quota = quota;
    this.onDropped = onDropped;
    carried = new FairShares(quota);
    disk = new Disk(context, node, meters);
    clock = new MailClock(context, disk);
    files = new MailFiles(disk, clock);
    receipts = new Receipts(disk, clock);
    expiry = new Alarm(context, this::expire);
  }

  /** Reads the folder before the protocol thread runs, and returns the copies in their order. */
  public List<Copy> load(Folder folder) {
    List<MailFiles.Loaded> found;
    try {
      List<String> names = folder.list().stream().sorted().toList();
      if (names.contains(MailClock.FILE)) {
        clock.load(folder);
      }
      if (names.contains(Journal.FILE)) {
        receipts.load(folder);
      }
      found = files.load(folder, names);
    } catch (IOException e) {
      throw new IllegalStateException(disk.name() + " cannot be read: " + e, e);
    }
    disk.attempt(clock.save());
    List<Copy> unwanted = new ArrayList<>();
    found.forEach(loaded -> restore(loaded, unwanted));
    unwanted.forEach(copy -> disk.attempt(files.deleting(copy)));
    return found.stream().map(MailFiles.Loaded::copy).filter(this::holds).toList();
  }

  private void restore(MailFiles.Loaded loaded, List<Copy> unwanted) {
    Copy copy = loaded.copy();
    Envelope envelope = copy.envelope;
    lastOrder = copy.order = Math.max(copy.order, lastOrder + 1);
    if (receipts.find(copy.key()) != null || byKey.containsKey(copy.key())) {
      unwanted.add(copy);
      return;
    }
    if (envelope.author.equals(self)) {
      boolean sealed = envelope.form == Envelope.SEALED;
      copy.posting = node.restore(loaded.postingId(), envelope.reader, sealed, envelope.size());
    }
    List<Copy> displaced = admit(copy);
    if (displaced == null) {
      meters.displaced.increment();
      unwanted.add(copy);
    } else {
      meters.displaced.add(displaced.size());
      displaced.forEach(this::forget);
      unwanted.addAll(displaced);
      markStored(copy);
    }
  }

  /**
   * Takes a new copy, and tells whether there was room, as there always is for the node's own. If
   * it cannot be written, it is gone again when the outcome says so.
   */
  public boolean add(Copy copy, Disk.Outcome outcome) {
    copy.order = ++lastOrder;
    List<Copy> displaced = admit(copy);
    if (displaced == null) {
      return false;
    }
    meters.displaced.add(displaced.size());
    displaced.forEach(this::drop);
    files.create(
        copy,
        failure -> {
          if (holds(copy) && failure == null) {
            markStored(copy);
          } else if (holds(copy)) {
            forget(copy);
          }
          outcome.onEnd(failure);
        });
    setExpiry();
    return true;
  }

  private @Nullable List<Copy> admit(Copy copy) {
    List<Copy> displaced = copy.isOwn() ? List.of() : roomOf(copy).admit(copy);
    if (displaced != null) {
      byKey.put(copy.key(), copy);
      byExpiry.add(copy);
      publishUse();
    }
    return displaced;
  }

  private void markStored(Copy copy) {
    copy.stored = true;
    if (!isForSelf(copy)) {
      digest ^= Hashes.mix(copy.key());
      list(copy);
      byReader
          .computeIfAbsent(copy.envelope.reader, unused -> new TreeMap<>())
          .put(copy.order, copy);
    }
  }

  private void list(Copy copy) {
    listed.remove(copy.listed);
    copy.listed = ++lastListed;
    listed.put(copy.listed, copy);
  }

  /** Removes a copy, and runs the task once its file is gone. */
  public void remove(Copy copy, Runnable then) {
    forget(copy);
    disk.submit(files.deleting(copy), failure -> then.run());
  }

  private void drop(Copy copy) {
    remove(copy, () -> {});
    onDropped.accept(copy);
  }

  private void forget(Copy copy) {
    byKey.remove(copy.key());
    byExpiry.remove(copy);
    roomOf(copy).remove(copy);
    removed++;
    publishUse();
    NavigableMap<Long, Copy> ofReader = byReader.get(copy.envelope.reader);
    if (ofReader != null && ofReader.remove(copy.order) != null) {
      digest ^= Hashes.mix(copy.key());
      listed.remove(copy.listed);
      if (ofReader.isEmpty()) {
        byReader.remove(copy.envelope.reader);
      }
    }
  }

  /** Writes down what has changed of a copy that is still held. */
  public void update(Copy copy) {
    if (holds(copy)) {
      files.update(copy);
    }
  }

  /** Takes a lower age for a copy. */
  public void setAge(Copy copy, long ageMillis) {
    byExpiry.remove(copy);
    copy.postedAt = clock.millis() - ageMillis;
    byExpiry.add(copy);
    update(copy);
  }

  /** Drops what is past its lifetime, and goes on doing so. */
  public void expire() {
    while (!byExpiry.isEmpty() && byExpiry.first().expiresAt() <= clock.millis()) {
      meters.expired.increment();
      drop(byExpiry.first());
    }
    setExpiry();
  }

  private void setExpiry() {
    if (!byExpiry.isEmpty()) {
      expiry.within(MILLISECONDS.toNanos(byExpiry.first().expiresAt() - clock.millis()));
    }
  }

  public void onBeaconInterval() {
    clock.saveIfDue(!byKey.isEmpty());
  }

  public void onClose() {
    if (disk.hasFolder()) {
      disk.submit(clock.save(), Disk.Outcome.IGNORED);
    }
  }

  private FairShares roomOf(Copy copy) {
    return isForSelf(copy) ? waiting : carried;
  }

  private void publishUse() {
    meters.carriedBytes.set(carried.used());
    meters.waitingBytes.set(waiting.used());
  }

  public boolean isForSelf(Copy copy) {
    return copy.envelope.reader.equals(self);
  }

  public @Nullable Copy find(long key) {
    return byKey.get(key);
  }

  public boolean holds(Copy copy) {
    return byKey.get(copy.key()) == copy;
  }

  /** Tells whether the node takes mail and receipts for others just now. */
  public boolean carries() {
    return quota > 0 && !context.isLeaf();
  }

  /** Tells whether so much waits for the disk that nothing more should be taken from others. */
  public boolean isBehind() {
    return disk.isBehind();
  }

  /** Returns the stored mail for other nodes that was listed after that place. */
  public Collection<Copy> listedAfter(long place) {
    return listed.tailMap(place, false).values();
  }

  public int listedCount() {
    return listed.size();
  }

  public long lastListed() {
    return lastListed;
  }

  /** Returns the stored mail for one other node that arrived after that place. */
  public Collection<Copy> mailFor(NodeId reader, long order) {
    NavigableMap<Long, Copy> all = byReader.get(reader);
    return all == null ? List.of() : all.tailMap(order, false).values();
  }

  public List<NodeId> readers() {
    return List.copyOf(byReader.keySet());
  }

  /** Moves a reader's mail to the end of the list, so that the neighbours are offered it anew. */
  public void listAgain(NodeId reader) {
    mailFor(reader, 0).forEach(this::list);
  }

  /** Returns a hash of the listed mail, in which its order does not count. */
  public int digest() {
    return (int) digest;
  }

  /** Counts the events that can change this node's answer to an offer. */
  public int changes() {
    return removed + receipts.added();
  }
}
