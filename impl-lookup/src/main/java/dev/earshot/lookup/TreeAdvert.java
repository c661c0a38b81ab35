package dev.earshot.lookup;

import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a node tells its neighbours of its part in the tree.
 *
 * <pre>
 * ADVERT = serial, flags (1 waiting, 2 numbered), round's count, root (8 bytes), cost,
 *          parent (8 bytes), size, [first, size, ring], hints: number...
 * MENDING_ADVERT = the same, with more flags (4 guest, 8 orphan), and a guest's ring before the hints
 * </pre>
 *
 * @param waiting whether it has yet to hear that every neighbour is settled in its round
 * @param round the greatest that it knows
 * @param cost of its way to the root, or {@link #MAX_COST} while it has none
 * @param parent the run of its parent; its own at the root
 * @param size the nodes of its subtree, or 0 while it does not know them all
 * @param subtree their numbers, once it has them
 * @param hints numbers that its {@link Placement} passes to those of its neighbours
 * @param mending null unless all of its tree that it knows of can repair one
 */
public record TreeAdvert(
    boolean waiting,
    Round round,
    int cost,
    long parent,
    int size,
    @Nullable Interval subtree,
    List<Integer> hints,
    @Nullable Mending mending) {
  /**
   * What only nodes that repair trees say.
   *
   * @param guestRing the ring of the tree in which it is a guest, or 0
   * @param orphan whether it has lost the link to the parent below which it was numbered
   */
  public record Mending(int guestRing, boolean orphan) {}

  /** A smaller tree is rebuilt, which costs little and is done sooner. */
  static final int MIN_MENDED_RING = 16;

  /** A tree joins another as guests if that has so many times its nodes. */
  private static final int YIELD_RATIO = 8;

  private static final int MAX_HINT_BYTES = 128;
  private static final int MAX_OTHER_BYTES = 47;

  static final int MAX_COST = 2_000_000;

  private static final int WAITING = 1;
  private static final int NUMBERED = 2;
  private static final int GUEST = 4;
  private static final int ORPHAN = 8;

  /** Returns the bytes of hints with which an advert fits a frame. */
  public static int maxHintBytes(Context context) {
    return Math.min(MAX_HINT_BYTES, context.maxFrame() - MAX_OTHER_BYTES);
  }

  /** Returns the ring of the tree in which it has a position, or 0. */
  public int ring() {
    return subtree != null ? subtree.ring() : mending == null ? 0 : mending.guestRing();
  }

  public boolean isOrphan() {
    return mending != null && mending.orphan();
  }

  /** Tells whether it has a position in that round, and a way to the root. */
  boolean isSettledIn(Round other) {
    return round.equals(other) && ring() > 0 && cost < MAX_COST;
  }

  /**
   * Tells whether its sender will join a tree that mends, with such a ring, as a guest. It will if
   * its own tree is far smaller, or is its first and not yet numbered.
   */
  boolean yieldsTo(int otherRing) {
    return mending != null
        && otherRing >= MIN_MENDED_RING
        && (ring() == 0 ? round.count() == 0 : ring() <= otherRing / YIELD_RATIO);
  }

  MessageWriter toMessage(long serial) {
    boolean guest = subtree == null && ring() > 0;
    MessageWriter out =
        new MessageWriter(mending == null ? MessageTypes.ADVERT : MessageTypes.MENDING_ADVERT);
    out.varint(serial);
    out.varint(
        (waiting ? WAITING : 0)
            | (subtree != null ? NUMBERED : 0)
            | (guest ? GUEST : 0)
            | (isOrphan() ? ORPHAN : 0));
    out.varint(round.count()).int64(round.root()).varint(cost).int64(parent).varint(size);
    if (subtree != null) {
      subtree.write(out);
    } else if (guest) {
      out.varint(ring());
    }
    hints.forEach(number -> out.varint(Integer.toUnsignedLong(number)));
    return out;
  }

  /** Reads, from after its serial, the advert of the node with that run. */
  static TreeAdvert read(ByteBuffer in, long sender, boolean mends) {
    int flags = Wire.getVarint(in, WAITING | NUMBERED | (mends ? GUEST | ORPHAN : 0));
    Round round = new Round(Wire.getVarlong(in), in.getLong());
    Wire.require(round.count() < 1L << 48, "round out of range");
    int cost = Wire.getVarint(in, MAX_COST);
    long parent = in.getLong();
    boolean root = sender == round.root();
    Wire.require(root == (parent == sender) && root == (cost == 0), "loop in the tree");
    int size = Wire.getVarint(in, Limits.NODES);
    Interval subtree = (flags & NUMBERED) != 0 ? Interval.readSubtree(in) : null;
    Wire.require(
        subtree == null || (subtree.size() == size && root == (subtree.first() == 0)),
        "impossible interval");
    int guestRing = (flags & GUEST) != 0 ? Wire.getVarint(in, Limits.NODES) : 0;
    Wire.require(guestRing == 0 || (subtree == null && !root), "impossible interval");
    Wire.require(in.remaining() <= MAX_HINT_BYTES, "hints too long");
    List<Integer> hints = new ArrayList<>();
    while (in.hasRemaining()) {
      hints.add((int) Wire.getVarlong(in));
    }
    Mending mending = mends ? new Mending(guestRing, (flags & ORPHAN) != 0) : null;
    return new TreeAdvert(
        (flags & WAITING) != 0, round, cost, parent, size, subtree, hints, mending);
  }
}
