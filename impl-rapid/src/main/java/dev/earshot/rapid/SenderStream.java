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
  final long token;
  final TreeMap<Long, StoredFragment> stored = new TreeMap<>();

  /** The numbers below {@link #next} that have not come, and are not known to be too old. */
  final Ranges missing = new Ranges();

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

  /** Tells whether its fragments have come and gone, so that {@link #next} says all about it. */
  boolean isIdle() {
    return purged && stored.isEmpty() && missing.count() == 0 && unfinished.isEmpty();
  }

  /** Returns the lowest number of which nothing is known. */
  long next() {
    return next;
  }

  boolean lacks(long number) {
    return number >= next || missing.contains(number);
  }

  /** Notes that the sender has used this number, and so all below it. */
  void exists(long number) {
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
   * Drops a fragment, and gives up on all that is older.
   *
   * @return whether that loses a message. What precedes the first purge may predate this node.
   */
  boolean purge(StoredFragment fragment) {
    boolean lost =
        (purged && missing.hasAnyUpTo(fragment.number)) || unfinished.containsKey(fragment.first());
    purged = true;
    stored.remove(fragment.number);
    missing.removeUpTo(fragment.number);
    unfinished.headMap(fragment.number, true).clear();
    return lost;
  }
}
