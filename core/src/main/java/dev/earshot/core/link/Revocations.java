package dev.earshot.core.link;

import dev.earshot.core.io.Envelope;
import dev.earshot.core.schedule.Lane;
import dev.earshot.core.schedule.Scheduler;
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
 * probe, and never leaves a one-way link standing. The frames ride in beacons, since in a crowd
 * every node gives up a crashed neighbour at the same moment.
 *
 * <pre>
 * revoke: count 1 | short run 4, newest first
 * </pre>
 */
final class Revocations {
  /** Everyone who misses the frame asks for an echo, so it is worth repeating. */
  private static final int BEACONS_PER_REVOCATION = 2;

  /** With more neighbours than this, the frame waits for the next beacon. */
  private static final int MAX_NEIGHBORS_TO_TELL_AT_ONCE = 4;

  private record Revoked(int shortRun, long untilBeacon) {}

  private final Scheduler scheduler;
  private final Deque<Revoked> recent = new ArrayDeque<>();

  /** Each neighbour's count of revoked links, as far as this node has accounted for them. */
  private final Map<Neighbor, Integer> theirCounts = new HashMap<>();

  private byte count;
  private long beacons;

  Revocations(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  byte count() {
    return count;
  }

  void revoke(Neighbor neighbor, int neighborCount) {
    count++;
    recent.addFirst(new Revoked(ShortRun.of(neighbor.run()), beacons + BEACONS_PER_REVOCATION));
    if (recent.size() > scheduler.maxFrame() / 4 / Integer.BYTES) {
      recent.removeLast();
    }
    if (neighborCount <= MAX_NEIGHBORS_TO_TELL_AT_ONCE) {
      send(Lane.LINK);
    }
  }

  /** Names the recent ones in the beacon that is about to go out. */
  void onBeacon() {
    if (!recent.isEmpty()) {
      send(Lane.BEACON);
    }
    beacons++;
    recent.removeIf(revoked -> revoked.untilBeacon() <= beacons);
  }

  void beginRun() {
    count = 0;
    recent.clear();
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

  private void send(Lane lane) {
    FrameWriter frame = new FrameWriter().int8(count);
    recent.forEach(revoked -> frame.int32(revoked.shortRun()));
    scheduler.send(null, lane, Envelope.REVOKE, frame.toBuffer());
  }
}
