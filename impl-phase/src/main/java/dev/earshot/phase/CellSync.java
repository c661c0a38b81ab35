package dev.earshot.phase;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Context.Priority;
import dev.earshot.toolkit.filter.CellBatch;
import dev.earshot.toolkit.filter.CellFrames;
import dev.earshot.toolkit.filter.CellList;
import dev.earshot.toolkit.mesh.Crowd;
import dev.earshot.toolkit.mesh.LinkQuality;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Keeps the cell versions of neighbours equal.
 *
 * <p>Each node passes a change on once, and the digest on that update is its receipt. A neighbour
 * whose receipt is missing is polled, and sent the recent changes again. If its digest really
 * differs, it gets a sketch and answers with its cells in the ranges that differ. The tries for a
 * neighbour are bounded until the two agree; after that each of its beacons allows a few more.
 *
 * <p>In a {@link Crowd} there are no receipts. As in Trickle (RFC 6206), a node leaves out what it
 * has heard enough others say. Only a header that differs though it came after the last change
 * starts a repair, and one node asks for all that have the same digest.
 *
 * <pre>
 * update: count 1 | short runs of the polled 4 each | cells
 * sketch: short run of the asked 4 | salt 1 | digests of equal ranges 2 each
 * </pre>
 */
final class CellSync {
  private static final int MAX_POLLED = 24;
  private static final int SKETCH_HEADER_BYTES = 5;
  private static final int MAX_RECENT = 256;
  private static final int MAX_CELLS_IN_FIRST_REPAIR = 8;
  private static final int CELLS_PER_RANGE = 6;
  private static final int BYTES_PER_CELL = 4;
  private static final int TRIES_PER_BEACON = 3;

  /** In a crowd, a cell is not passed on once it has been heard this many times more. */
  private static final int ENOUGH_COPIES = 2;

  /** The longest pause between repairs that bring nothing, in retry times. */
  private static final int MAX_BACKOFF = 64;

  private static final double UNEXPLAINED_CHANCE = 1e-4;

  /**
   * This many changes since the last repair mean that a phase is filling, so a repair would be out
   * of date at once.
   */
  private static final int CHANGES_THAT_DEFER_REPAIR = 64;

  private final Context context;
  private final PhaseTiming timing;
  private final CellVersions versions;
  private final NeighborTable neighbors;
  private final Counter repairs;
  private final SendAlarm update;
  private final SendAlarm repair;
  private final Map<Integer, Integer> copies = new HashMap<>();
  private final CellList unsent = new CellList();
  private final CellList recent = new CellList();
  private final List<NeighborState> toGreet = new ArrayList<>();
  private boolean owesHeader;
  private int fruitlessRepairs;
  private int changesSinceRepair;
  private long lastChange;
  private long lastUpdate;
  private long lastRepair;

  CellSync(Context context, PhaseTiming timing, CellVersions versions, NeighborTable neighbors) {
    this.context = context;
    this.timing = timing;
    this.versions = versions;
    this.neighbors = neighbors;
    repairs = context.counter("presence.repairs");
    update = new SendAlarm(context, Priority.CONTROL, this::sendUpdate);
    repair = new SendAlarm(context, Priority.CONTROL, this::repair);
    lastChange = lastUpdate = lastRepair = context.nanos() - timing.maxRepairDelayNanos();
  }

  /** Notes a cell whose version rose. {@link #afterChanges} follows. */
  void onChange(int cell) {
    unsent.add(cell);
    if (recent.size() < MAX_RECENT) {
      recent.add(cell);
    }
    changesSinceRepair++;
    if (!copies.isEmpty()) {
      copies.remove(cell);
    }
  }

  void afterChanges() {
    lastChange = context.nanos();
    fruitlessRepairs = 0;
    updateSoon();
    if (!Crowd.isCrowded(context)) {
      repair.within(timing.settleNanos());
    }
  }

  /** Counts the cells of a neighbour's update that this node was about to send as well. */
  void onCopies(CellBatch cells) {
    if (update.isSet() && Crowd.isCrowded(context)) {
      for (int i = 0; i < cells.size(); i++) {
        if (versions.versionOf(cells.cell(i)) == cells.value(i) >> 1) {
          copies.merge(cells.cell(i), 1, Integer::sum);
        }
      }
    }
  }

  /** Sends a cell that has not changed with the next update. */
  void resend(int cell) {
    unsent.add(cell);
    updateSoon();
  }

  /** Swaps headers and own cells with a new neighbour. In a crowd its next beacon will do. */
  void greet(NeighborState peer, int[] ownCells) {
    if (!Crowd.isCrowded(context)) {
      toGreet.add(peer);
      Arrays.stream(ownCells).forEach(unsent::add);
      updateSoon();
      repair.within(timing.settleNanos());
    }
  }

  /** Looks at a neighbour's new header, after the cells that came with it were merged. */
  void onHeader(NeighborState peer, boolean inBeacon) {
    if (neighbors.agrees(peer)) {
      peer.digest.onMatch();
      return;
    }
    if (Crowd.isCrowded(context)) {
      peer.digest.onMismatch(context.nanos(), context.beaconInterval().toNanos() / 2);
    }
    if (inBeacon && peer.triesLeft == 0) {
      peer.triesLeft = TRIES_PER_BEACON;
    }
    if (!repair.isSet()) {
      repair.within(timing.retryNanos());
    }
  }

  boolean isStable() {
    return context.nanos() - lastChange >= timing.settleNanos();
  }

  /** Reads the short runs at the start of an update, and tells whether it polls this node. */
  boolean readPolled(ByteBuffer body) {
    boolean polled = false;
    for (int left = Wire.getVarint(body, MAX_POLLED); left > 0; left--) {
      polled |= body.getInt() == neighbors.ownShortRun();
    }
    return polled;
  }

  void onSketch(NeighborState from, ByteBuffer body, boolean samePhase) {
    int asked = body.getInt();
    int salt = Wire.getByte(body);
    char[] sketch = new char[body.remaining() / Character.BYTES];
    Wire.require(sketch.length > 0, "empty sketch");
    if (asked == neighbors.ownShortRun()) {
      body.asCharBuffer().get(sketch);
      if (samePhase) {
        versions.differing(sketch, salt, this::sendAgain);
      }
      answerSoon();
    } else if (neighbors.agrees(from) && Crowd.isCrowded(context)) {
      // The answer is multicast, and brings this node all that it brings the asker.
      lastRepair = context.nanos();
      neighbors.peers().stream()
          .filter(peer -> peer.shortRun() == asked)
          .forEach(peer -> peer.triesLeft = 0);
    }
  }

  private void sendAgain(int cell) {
    unsent.add(cell);
    copies.remove(cell);
  }

  /** Has an update sent soon, if only for its header. */
  void answerSoon() {
    owesHeader = true;
    updateSoon();
  }

  private void updateSoon() {
    if (!update.isSet()) {
      update.within(
          spacingLeftNanos()
              + context.random().nextLong(timing.jitterNanos(neighbors.peers().size())));
    }
  }

  /** Has an update sent with no random delay, for news that the neighbours do not share. */
  void updateAtOnce() {
    update.within(spacingLeftNanos());
  }

  private long spacingLeftNanos() {
    return Math.max(0, lastUpdate + timing.updateSpacingNanos() - context.nanos());
  }

  private void sendUpdate() {
    lastUpdate = context.nanos();
    toGreet.removeIf(peer -> peer.header != null);
    int[] cells =
        Arrays.stream(unsent.sorted())
            .filter(cell -> copies.getOrDefault(cell, 0) < ENOUGH_COPIES)
            .toArray();
    CellBatch batch = neighbors.allAgree() ? CellBatch.EMPTY : versions.select(cells);
    boolean needed =
        batch.size() > 0 || owesHeader || !toGreet.isEmpty() || !Crowd.isCrowded(context);
    if (needed && !neighbors.peers().isEmpty()) {
      send(toGreet, sendsWholeTable() && !neighbors.allAgree() ? versions.selectAll() : batch);
    }
    owesHeader = false;
    toGreet.clear();
    unsent.clear();
    copies.clear();
  }

  private void send(List<NeighborState> polled, CellBatch cells) {
    List<NeighborState> named = polled.subList(0, Math.min(polled.size(), MAX_POLLED));
    FrameWriter head = neighbors.frame(NeighborTable.UPDATE).int8(named.size());
    named.forEach(peer -> head.int32(peer.shortRun()));
    CellFrames.multicast(context, head.toBuffer(), cells);
  }

  /**
   * Asks one neighbour whose latest beacon differs for its cells, unless that was done just now.
   */
  private void repairInCrowd(long now) {
    recent.clear();
    long pause =
        new Backoff(timing.retryNanos(), MAX_BACKOFF * timing.retryNanos())
            .delayNanos(fruitlessRepairs);
    boolean overdue = now - lastRepair > 2 * context.beaconInterval().toNanos() + pause;
    List<NeighborState> differing =
        neighbors.peers().stream()
            .filter(peer -> peer.triesLeft > 0 && peer.header != null && !neighbors.agrees(peer))
            .filter(peer -> !peer.link.isAsleep())
            .filter(
                peer ->
                    peer.heardAt - lastChange >= timing.settleNanos()
                        || (overdue && peer.digest.rounds() > 2))
            .toList();
    if (!differing.isEmpty() && now - lastRepair >= pause) {
      NeighborState peer = differing.get(context.random().nextInt(differing.size()));
      peer.triesLeft = 0;
      lastRepair = now;
      fruitlessRepairs++;
      repairs.increment();
      if (sendsWholeTable()) {
        send(List.of(peer), versions.selectAll());
      } else {
        sendSketch(peer);
      }
    }
  }

  private void repair() {
    long now = context.nanos();
    if (Crowd.isCrowded(context)) {
      repairInCrowd(now);
      return;
    }
    List<NeighborState> open = openRepairs(now);
    if (open.isEmpty()) {
      recent.clear();
      changesSinceRepair = 0;
      return;
    }
    repair.within(timing.retryNanos() / 2 + context.random().nextLong(timing.retryNanos()));
    if (!isStable()) {
      if (now - lastRepair < timing.maxRepairDelayNanos()) {
        return;
      }
      if (changesSinceRepair >= CHANGES_THAT_DEFER_REPAIR) {
        changesSinceRepair = 0;
        lastRepair = now;
        return;
      }
      open.removeIf(peer -> now - peer.digest.differsSince() < timing.maxRepairDelayNanos());
    }
    open.removeIf(peer -> peer.triesMade > 0 && now - peer.nextTryAt < 0);
    if (!open.isEmpty()) {
      lastRepair = now;
      changesSinceRepair = 0;
      tryToRepair(open.subList(0, Math.min(open.size(), MAX_POLLED)));
    }
  }

  /** Returns the neighbours that disagree and have tries left. */
  private List<NeighborState> openRepairs(long now) {
    List<NeighborState> open = new ArrayList<>();
    for (NeighborState peer : neighbors.peers()) {
      if (neighbors.agrees(peer)) {
        peer.digest.onMatch();
        continue;
      }
      if (peer.digest.rounds() == 0) {
        peer.triesLeft = PhaseTiming.tries(peer.link.loss());
        peer.triesMade = 0;
      }
      peer.digest.onMismatch(now, timing.retryNanos());
      if (peer.triesLeft > 0 && !peer.link.isAsleep()) {
        open.add(peer);
      }
    }
    return open;
  }

  private void tryToRepair(List<NeighborState> peers) {
    repairs.increment();
    boolean persistent = peers.stream().anyMatch(peer -> peer.triesMade >= 2);
    boolean repeat = persistent || recent.size() <= MAX_CELLS_IN_FIRST_REPAIR;
    send(
        peers,
        sendsWholeTable()
            ? versions.selectAll()
            : repeat ? versions.select(recent.sorted()) : CellBatch.EMPTY);
    for (NeighborState peer : peers) {
      peer.triesLeft--;
      peer.nextTryAt = context.nanos() + pauseNanos(peer);
      peer.triesMade++;
    }
    List<NeighborState> differing = peers.stream().filter(this::isKnownToDiffer).toList();
    if (!differing.isEmpty() && !sendsWholeTable()) {
      sendSketch(differing.get(context.random().nextInt(differing.size())));
    }
  }

  /** A neighbour that lags is polled ever less often. One that is merely lossy needs the tries. */
  private long pauseNanos(NeighborState peer) {
    int unexplained = peer.triesMade - (int) LinkQuality.of(peer.link).triesFor(UNEXPLAINED_CHANCE);
    long first = Math.max(timing.retryNanos(), peer.link.timeoutNanos()) / 2;
    return unexplained < 0
        ? 0
        : new Backoff(first, Math.max(first, context.beaconInterval().toNanos()), 1.5)
            .delayNanos(unexplained);
  }

  /** A header from before the last change, or just after it, may only lack the receipt. */
  private boolean isKnownToDiffer(NeighborState peer) {
    return peer.header != null
        && (peer.heardAt - lastChange >= timing.settleNanos()
            || (peer.triesMade > 2 && peer.heardAt - peer.digest.differsSince() > 0));
  }

  /** On a slow link a turn is dearer than its bytes, so a small table is not worth a sketch. */
  private boolean sendsWholeTable() {
    return context.stretch() > 1 && versions.size() * BYTES_PER_CELL <= context.maxFrame() * 3 / 4;
  }

  private void sendSketch(NeighborState to) {
    int room = (context.maxFrame() - NeighborTable.BODY_AT - SKETCH_HEADER_BYTES) / Character.BYTES;
    int ranges = Math.min(room, 1 + versions.size() / CELLS_PER_RANGE);
    int salt = context.random().nextInt(256);
    FrameWriter frame = neighbors.frame(NeighborTable.SKETCH).int32(to.shortRun()).int8(salt);
    for (char digest : versions.sketch(ranges, salt)) {
      frame.int16(digest);
    }
    neighbors.send(frame);
  }
}
