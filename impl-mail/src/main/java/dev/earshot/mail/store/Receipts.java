package dev.earshot.mail.store;

import dev.earshot.NodeId;
import dev.earshot.spi.Folder;
import dev.earshot.toolkit.table.BoundedMap;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The receipts that this node knows. Those of its own deliveries are also its record of them. They
 * are bounded by number and not by time, since any carrier can make old mail look young.
 */
public final class Receipts {
  private static final int MAX_DELIVERED = 100_000;
  private static final int MAX_RELAYED = 10_000;
  private static final int MAX_BEGUN = 10_000;

  private final MailClock clock;
  private final Journal journal;
  private final BoundedMap<Long, HeldReceipt> begun = new BoundedMap<>(MAX_BEGUN);
  private final BoundedMap<Long, HeldReceipt> delivered = new BoundedMap<>(MAX_DELIVERED);
  private final BoundedMap<Long, HeldReceipt> relayed = new BoundedMap<>(MAX_RELAYED);
  private final NavigableMap<Long, HeldReceipt> spreading = new TreeMap<>();
  private final Map<NodeId, Set<HeldReceipt>> owed = new LinkedHashMap<>();
  private long lastListed;
  private int added;

  Receipts(Disk disk, MailClock clock) {
    this.clock = clock;
    journal = new Journal(disk);
    delivered.onEviction((key, held) -> forget(held));
    relayed.onEviction((key, held) -> forget(held));
  }

  void load(Folder folder) throws IOException {
    journal.load(
        folder,
        entry -> {
          HeldReceipt held = new HeldReceipt(entry.receipt(), entry.until(), entry.share());
          put(entry.kind(), held);
          list(held);
        });
  }

  public @Nullable HeldReceipt find(long key) {
    HeldReceipt own = delivered.get(key);
    return own != null ? own : relayed.get(key);
  }

  /** Tells whether the mail was about to be delivered once, and is not known to have been. */
  public boolean wasBegun(long key) {
    return begun.get(key) != null;
  }

  public void begin(HeldReceipt held, Disk.Outcome outcome) {
    record(Journal.BEGUN, held, outcome);
  }

  /** Records a delivery. Its receipt spreads only once a crash can no longer repeat it. */
  public void addDelivered(HeldReceipt held, Runnable then) {
    record(
        Journal.DELIVERED,
        held,
        failure -> {
          list(held);
          then.run();
        });
  }

  public void addRelayed(HeldReceipt held) {
    record(Journal.RELAYED, held, Disk.Outcome.IGNORED);
    list(held);
  }

  private void record(int kind, HeldReceipt held, Disk.Outcome outcome) {
    put(kind, held);
    journal.append(new Journal.Entry(kind, held), outcome);
    journal.compact(begun.size() + delivered.size() + relayed.size(), this::snapshot);
  }

  private void put(int kind, HeldReceipt held) {
    if (kind == Journal.BEGUN) {
      begun.put(held.key(), held);
    } else if (kind == Journal.DELIVERED || kind == Journal.RELAYED) {
      HeldReceipt old = find(held.key());
      if (old != null) {
        forget(old);
      }
      begun.remove(held.key());
      (kind == Journal.DELIVERED ? delivered : relayed).put(held.key(), held);
      added++;
    }
  }

  private List<Journal.Entry> snapshot() {
    List<Journal.Entry> all = new ArrayList<>();
    relayed.forEach((key, held) -> all.add(new Journal.Entry(Journal.RELAYED, held)));
    delivered.forEach((key, held) -> all.add(new Journal.Entry(Journal.DELIVERED, held)));
    begun.forEach((key, held) -> all.add(new Journal.Entry(Journal.BEGUN, held)));
    return all;
  }

  private void list(HeldReceipt held) {
    if (held.share > 1 && find(held.key()) == held) {
      held.listed = ++lastListed;
      spreading.put(held.listed, held);
    }
  }

  private void forget(HeldReceipt held) {
    spreading.remove(held.listed);
    onAuthorTold(held);
  }

  /** Counts the receipts that have come in this run. */
  int added() {
    return added;
  }

  /** Returns the next receipt after that place which has copies to give, or null. */
  public @Nullable HeldReceipt spreadingAfter(long place) {
    var next = spreading.higherEntry(place);
    while (next != null && next.getValue().until <= clock.millis()) {
      spreading.remove(next.getKey());
      next = spreading.higherEntry(place);
    }
    return next == null ? null : next.getValue();
  }

  /** Takes half of a receipt's share for another node, and returns it. */
  public int split(HeldReceipt held) {
    int half = held.share / 2;
    held.share -= half;
    if (held.share <= 1) {
      spreading.remove(held.listed);
    }
    return half;
  }

  /** Notes that the author is to get the receipt as soon as it is in reach. */
  public void owe(HeldReceipt held, NodeId author) {
    held.owedTo = author;
    owed.computeIfAbsent(author, unused -> new LinkedHashSet<>()).add(held);
  }

  public void onAuthorTold(HeldReceipt held) {
    Set<HeldReceipt> all = held.owedTo == null ? null : owed.get(held.owedTo);
    if (all != null && all.remove(held) && all.isEmpty()) {
      owed.remove(held.owedTo);
    }
    held.owedTo = null;
  }

  public List<NodeId> authorsOwed() {
    return List.copyOf(owed.keySet());
  }

  /** Returns the oldest receipts that an author is owed and still waits for. */
  public List<HeldReceipt> owedTo(NodeId author, int limit) {
    while (true) {
      List<HeldReceipt> some = owed.getOrDefault(author, Set.of()).stream().limit(limit).toList();
      List<HeldReceipt> late = some.stream().filter(held -> held.until <= clock.millis()).toList();
      if (late.isEmpty()) {
        return some;
      }
      late.forEach(this::onAuthorTold);
    }
  }

  /** Has others carry the receipts that were to go straight to an author who has left. */
  public void spreadOwed(NodeId author) {
    for (HeldReceipt held : owed.getOrDefault(author, Set.of())) {
      if (held.share == 0 && held.giver == null) {
        held.share = HeldReceipt.FULL_SHARE;
        list(held);
      }
    }
  }
}
