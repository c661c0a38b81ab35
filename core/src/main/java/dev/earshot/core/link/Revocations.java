package dev.earshot.core.link;

import dev.earshot.core.io.Envelope;
import dev.earshot.core.io.Outbox;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.ShortRun;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/**
 * Tells neighbours that this node has stopped hearing them.
 *
 * <p>Every beacon carries the count of links given up. A neighbour that sees the count move asks
 * for an echo, unless a revoke frame shows that others were meant. So a lost revoke frame costs a
 * probe, and never leaves a one-way link standing.
 *
 * <pre>
 * revoke: count 1 | short run 4, newest first
 * </pre>
 */
final class Revocations {
  private static final int MAX_RECENT = 8;

  private final Outbox outbox;
  private final Deque<Integer> recent = new ArrayDeque<>();

  /** Each neighbour's count of revoked links, as far as this node has accounted for them. */
  private final Map<Neighbor, Integer> theirCounts = new HashMap<>();

  private byte count;

  Revocations(Outbox outbox) {
    this.outbox = outbox;
  }

  byte count() {
    return count;
  }

  void revoke(Neighbor neighbor) {
    count++;
    recent.addFirst(ShortRun.of(neighbor.run()));
    if (recent.size() > MAX_RECENT) {
      recent.removeLast();
    }
    send();
  }

  /** Repeats the recent ones in the beacon that is about to go out, and forgets them. */
  void repeat() {
    if (!recent.isEmpty()) {
      send();
      recent.clear();
    }
  }

  void beginRun() {
    count = 0;
    recent.clear();
  }

  private void send() {
    FrameWriter frame = new FrameWriter().int8(count);
    recent.forEach(frame::int32);
    outbox.control(Envelope.REVOKE, frame.toBuffer());
  }

  /** Takes the count in an echo, which shows that none of those links was the one to this node. */
  void onEcho(Neighbor from, int count) {
    theirCounts.put(from, count);
  }

  void forget(Neighbor neighbor) {
    theirCounts.remove(neighbor);
  }

  /** Reads a count and any runs after it, and tells whether this node may have been revoked. */
  boolean mayConcern(Neighbor from, int count, ByteBuffer runs, int self) {
    int unexplained = (count - theirCounts.getOrDefault(from, 0)) & 0xff;
    theirCounts.put(from, count);
    while (unexplained > 0 && runs.hasRemaining() && runs.getInt() != self) {
      unexplained--;
    }
    return unexplained > 0;
  }
}
