package dev.earshot.rapid;

import dev.earshot.toolkit.wire.Reassembly;
import dev.earshot.toolkit.wire.Ranges;
import java.nio.ByteBuffer;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What this node knows of one run of one sender. It outlives the pieces, so that a copy is known
 * for one however late it comes.
 */
final class Stream {
  final long token;
  final TreeMap<Long, Held> held = new TreeMap<>();

  /** The numbers below {@link #next} that have not come, and are not known to be too old. */
  final Ranges missing = new Ranges();

  /** Whether this node has acted on a brake for it, and when it last did. */
  boolean braked;

  long brakedAt;

  private final TreeMap<Long, Reassembly> unfinished = new TreeMap<>();
  private long next;
  private boolean purged;

  Stream(long token) {
    this.token = token;
  }

  /** Returns a stream that {@link #isAtRest}. */
  static Stream atRest(long token, long next) {
    Stream stream = new Stream(token);
    stream.next = next;
    stream.purged = true;
    return stream;
  }

  /** Tells whether its pieces have come and gone, so that {@link #next} says all about it. */
  boolean isAtRest() {
    return purged && held.isEmpty() && missing.count() == 0 && unfinished.isEmpty();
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

  void add(Held piece) {
    exists(piece.number);
    missing.remove(piece.number);
    held.put(piece.number, piece);
  }

  /** Returns the body of the piece's message if this piece completes it. */
  @Nullable ByteBuffer assemble(Held last) {
    Reassembly assembly =
        unfinished.computeIfAbsent(
            last.first(), first -> new Reassembly(last.piece.count(), Frames.MAX_BODY));
    if (!assembly.add(last.piece) || !assembly.isWhole()) {
      return null;
    }
    unfinished.remove(last.first());
    return assembly.join();
  }

  /**
   * Drops a piece, and gives up on all that is older.
   *
   * @return whether that loses a message. What precedes the first purge may predate this node.
   */
  boolean purge(Held piece) {
    boolean lost =
        (purged && missing.hasAnyUpTo(piece.number)) || unfinished.containsKey(piece.first());
    purged = true;
    held.remove(piece.number);
    missing.removeUpTo(piece.number);
    unfinished.headMap(piece.number, true).clear();
    return lost;
  }
}
