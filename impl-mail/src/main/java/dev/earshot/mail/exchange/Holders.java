package dev.earshot.mail.exchange;

import dev.earshot.NodeId;
import dev.earshot.spi.Hashes;
import dev.earshot.toolkit.table.BoundedMap;

/** Which peers are known to hold a piece of mail, and which have been sent its receipt. */
final class Holders {
  private static final int MAX_MARKS = 65_536;

  private enum Mark {
    HOLDS,
    TOLD
  }

  private final BoundedMap<Long, Mark> marks = new BoundedMap<>(MAX_MARKS);

  void add(NodeId peer, long key) {
    marks.put(slotOf(peer, key), Mark.HOLDS);
  }

  boolean holds(NodeId peer, long key) {
    return marks.get(slotOf(peer, key)) == Mark.HOLDS;
  }

  /** Notes that the peer is sent the receipt, and tells whether that is the first time. */
  boolean markTold(NodeId peer, long key) {
    boolean isFirst = marks.get(slotOf(peer, key)) != Mark.TOLD;
    marks.put(slotOf(peer, key), Mark.TOLD);
    return isFirst;
  }

  /** Returns one key for a peer and a piece of mail together. */
  static long slotOf(NodeId peer, long key) {
    return Hashes.of(peer.fingerprint(), key);
  }
}
