package dev.earshot.rapid;

import dev.earshot.toolkit.wire.Ranges;
import dev.earshot.toolkit.wire.Reassembly;
import java.nio.ByteBuffer;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What this node knows of one run of one sender. It outlives the fragments, so that a copy is known
 * for one however late it comes.
 */
final class SenderStream {
  private static final int MAX_ABANDONED_RANGES = 16;

  final long token;
  final TreeMap<Long, StoredFragment> stored = new TreeMap<>();

  /** The numbers below {@link #next} that have not come, and are not known to be too old. */
  final Ranges missing = new Ranges();

  /**
   * The numbers that never came and are no longer asked for. One may yet come: anyone can send a
   * fragment with a number that the sender has not reached.
   */
  final Ranges abandoned = new Ranges();

  /** Whether this node has acted on a slow-down frame for it, and when it last did. */
  boolean slowed;

  long slowedAt;

  private final TreeMap<Long, Reassembly> unfinished = new TreeMap<>();
  private long next;
  private boolean purged;

  SenderStream(long token) {
    this.token = token;
  }

  /** Returns a stream that {@link #isIdle}. */
  static SenderStream idle(long token, long next) {
    SenderStream stream = new SenderStream(token);
    stream.next = next;
    stream.purged = true;
    return stream;
  }

  /** Tells whether its fragments have come and gone, so that three numbers say all about it. */
  boolean isIdle() {
    return purged
        && stored.isEmpty()
        && missing.isEmpty()
        && unfinished.isEmpty()
        && abandoned.count() <= 1;
  }

  /** Returns the lowest number of which nothing is known. */
  long next() {
    return next;
  }

  boolean lacks(long number) {
    return number >= next || missing.contains(number) || abandoned.contains(number);
  }

  /** Notes that the sender has used this number, and so all below it. */
  void exists(long number) {
    if (abandoned.contains(number)) {
      abandoned.moveTo(missing, abandoned.startOf(number), number + 1);
    }
    missing.add(next, number + 1);
    next = Math.max(next, number + 1);
  }

  void add(StoredFragment fragment) {
    exists(fragment.number);
    missing.remove(fragment.number);
    stored.put(fragment.number, fragment);
  }

  /** Returns the body of the fragment's message if this fragment completes it. */
  @Nullable ByteBuffer assemble(StoredFragment last) {
    Reassembly reassembly =
        unfinished.computeIfAbsent(
            last.first(), first -> new Reassembly(last.fragment.count(), Frames.MAX_BODY_BYTES));
    if (!reassembly.add(last.fragment) || !reassembly.isWhole()) {
      return null;
    }
    unfinished.remove(last.first());
    return reassembly.join();
  }

  /**
   * Drops a fragment, and gives up on the numbers between it and the next lower one that is held.
   *
   * @return whether that loses a message. What precedes the first purge may predate this node.
   */
  boolean purge(StoredFragment fragment) {
    stored.remove(fragment.number);
    Long lower = stored.lowerKey(fragment.number);
    long from = lower == null ? 0 : lower + 1;
    boolean hadGap = missing.moveTo(abandoned, from, fragment.number);
    abandoned.keepLongest(MAX_ABANDONED_RANGES);
    boolean lost = unfinished.remove(fragment.first()) != null || (purged && hadGap);
    unfinished.subMap(from, fragment.number + 1).clear();
    purged = true;
    return lost;
  }
}
