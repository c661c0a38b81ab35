package dev.earshot.phase;

import dev.earshot.toolkit.wire.FrameWriter;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.filter.CellBatch;
import dev.earshot.toolkit.filter.CellFrames;
import dev.earshot.toolkit.filter.CellList;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Brings neighbouring ledgers to agree.
 *
 * <p>Each node passes a change on once, and the digest on that update is its receipt. A neighbour
 * whose receipt is missing is polled, and sent the recent changes again. If its digest really
 * differs, it gets a sketch and answers with its cells in the ranges that differ. The tries for a
 * neighbour are bounded until the two agree; after that each of its beacons allows a few more.
 *
 * <pre>
 * update: count 1 | tags of the polled 4 each | cells
 * sketch: tag of the asked 4 | salt 1 | digests of equal ranges 2 each
 * </pre>
 */
final class Exchange {
  private static final int MAX_POLLED = 24;
  private static final int SKETCH_HEAD = 5;
  private static final int MAX_RECENT = 256;
  private static final int FEW_CELLS = 8;
  private static final int CELLS_PER_RANGE = 6;
  private static final int TRIES_PER_BEACON = 3;

  /** So many changes within the longest wait mean that a phase is filling: no time for repair. */
  private static final int TORRENT = 64;

  private final Context context;
  private final Pace pace;
  private final Ledger ledger;
  private final Neighborhood around;
  private final Counter repairs;
  private final Alarm update;
  private final Alarm repair;
  private final CellList unsent = new CellList();
  private final CellList recent = new CellList();
  private final List<Peer> toGreet = new ArrayList<>();
  private int changesSinceRepair;
  private long lastChange;
  private long lastUpdate;
  private long lastRepair;

  Exchange(Context context, Pace pace, Ledger ledger, Neighborhood around) {
    this.context = context;
    this.pace = pace;
    this.ledger = ledger;
    this.around = around;
    repairs = context.counter("presence.repairs");
    update = new Alarm(context, this::sendUpdate);
    repair = new Alarm(context, this::repair);
    lastChange = lastUpdate = lastRepair = context.nanos() - pace.longestWait();
  }

  /** Notes a cell whose version rose. {@link #afterChanges} follows. */
  void onChange(int cell) {
    unsent.add(cell);
    if (recent.size() < MAX_RECENT) {
      recent.add(cell);
    }
    changesSinceRepair++;
  }

  void afterChanges() {
    lastChange = context.nanos();
    updateSoon();
    repair.within(pace.calm());
  }

  /** Sends a cell that has not changed with the next update. */
  void resend(int cell) {
    unsent.add(cell);
    updateSoon();
  }

  /** Swaps headers with a new neighbour. */
  void greet(Peer peer) {
    toGreet.add(peer);
    updateSoon();
    repair.within(pace.calm());
  }

  /** Looks at a neighbour's new header, after the cells that came with it were merged. */
  void onHeader(Peer peer, boolean inBeacon) {
    if (around.agrees(peer)) {
      peer.digest.onMatch();
      return;
    }
    if (inBeacon && peer.triesLeft == 0) {
      peer.triesLeft = TRIES_PER_BEACON;
    }
    if (!repair.isSet()) {
      repair.within(pace.retry());
    }
  }

  boolean isCalm() {
    return context.nanos() - lastChange >= pace.calm();
  }

  /** Reads the tags at the start of an update, and tells whether it polls this node. */
  boolean readPolled(ByteBuffer body) {
    boolean polled = false;
    for (int left = Wire.getVarint(body, MAX_POLLED); left > 0; left--) {
      polled |= body.getInt() == around.ownTag();
    }
    return polled;
  }

  void onSketch(ByteBuffer body, boolean samePhase) {
    int asked = body.getInt();
    int salt = Wire.getByte(body);
    char[] sketch = new char[body.remaining() / Character.BYTES];
    Wire.require(sketch.length > 0, "empty sketch");
    if (asked == around.ownTag()) {
      body.asCharBuffer().get(sketch);
      if (samePhase) {
        ledger.differing(sketch, salt, unsent::add);
      }
      updateSoon();
    }
  }

  /** Has an update sent soon, if only for its header. */
  void updateSoon() {
    if (!update.isSet()) {
      update.within(spacingLeft() + context.random().nextLong(pace.jitter(around.peers().size())));
    }
  }

  /** Has an update sent with no random delay, for news that the neighbours do not share. */
  void updateAtOnce() {
    update.within(spacingLeft());
  }

  private long spacingLeft() {
    return Math.max(0, lastUpdate + pace.updateSpacing() - context.nanos());
  }

  private void sendUpdate() {
    lastUpdate = context.nanos();
    toGreet.removeIf(peer -> peer.header != null);
    if (!around.peers().isEmpty()) {
      send(toGreet, around.allAgree() ? CellBatch.EMPTY : ledger.select(unsent.sorted()));
    }
    toGreet.clear();
    unsent.clear();
  }

  private void send(List<Peer> polled, CellBatch cells) {
    List<Peer> named = polled.subList(0, Math.min(polled.size(), MAX_POLLED));
    FrameWriter head = around.frame(Neighborhood.UPDATE).int8(named.size());
named.forEach(peer -> head.int32(peer.tag()));
CellFrames.multicast(context, head.toBuffer(), cells);
  }

  private void repair() {
    long now = context.nanos();
    List<Peer> open = openRepairs(now);
    if (open.isEmpty()) {
      recent.clear();
      changesSinceRepair = 0;
      return;
    }
    repair.within(pace.retry() / 2 + context.random().nextLong(pace.retry()));
    if (!isCalm()) {
      if (now - lastRepair < pace.longestWait()) {
        return;
      }
      if (changesSinceRepair >= TORRENT) {
        changesSinceRepair = 0;
        lastRepair = now;
        return;
      }
      open.removeIf(peer -> now - peer.digest.differsSince() < pace.longestWait());
    }
    if (!open.isEmpty()) {
      lastRepair = now;
      changesSinceRepair = 0;
      tryToRepair(open.subList(0, Math.min(open.size(), MAX_POLLED)));
    }
  }

  /** Returns the neighbours that disagree and have tries left. */
  private List<Peer> openRepairs(long now) {
    List<Peer> open = new ArrayList<>();
    for (Peer peer : around.peers()) {
      if (around.agrees(peer)) {
        peer.digest.onMatch();
        continue;
      }
      if (peer.digest.rounds() == 0) {
        peer.triesLeft = Pace.tries(peer.link.loss());
        peer.triesMade = 0;
      }
      peer.digest.onMismatch(now, pace.retry());
      if (peer.triesLeft > 0) {
        open.add(peer);
      }
    }
    return open;
  }

  private void tryToRepair(List<Peer> peers) {
    repairs.increment();
    boolean persistent = peers.stream().anyMatch(peer -> peer.triesMade >= 2);
    boolean repeat = persistent || recent.size() <= FEW_CELLS;
    send(peers, repeat ? ledger.select(recent.sorted()) : CellBatch.EMPTY);
    for (Peer peer : peers) {
      peer.triesLeft--;
      peer.triesMade++;
    }
    List<Peer> differing = peers.stream().filter(this::isKnownToDiffer).toList();
    if (!differing.isEmpty()) {
      sendSketch(differing.get(context.random().nextInt(differing.size())));
    }
  }

  /** A header from before the last change, or just after it, may only lack the receipt. */
  private boolean isKnownToDiffer(Peer peer) {
    return peer.header != null
        && (peer.heardAt - lastChange >= pace.calm()
            || (peer.triesMade > 2 && peer.heardAt - peer.digest.differsSince() > 0));
  }

  private void sendSketch(Peer to) {
    int room = (context.maxFrame() - Neighborhood.BODY_AT - SKETCH_HEAD) / Character.BYTES;
    int ranges = Math.min(room, 1 + ledger.size() / CELLS_PER_RANGE);
    int salt = context.random().nextInt(256);
    FrameWriter frame = around.frame(Neighborhood.SKETCH).int32(to.tag()).int8(salt);
    for (char digest : ledger.sketch(ranges, salt)) {
      frame.int16(digest);
    }
    around.send(frame);
  }
}
