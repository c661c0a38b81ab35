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
 * advert = flags (1 waiting, 2 numbered), round's count, root (8 bytes), cost, parent (8 bytes),
 *          size, [first, size, ring], hints: number...
 * </pre>
 *
 * @param waiting whether it has yet to hear that every neighbour is numbered in its round
 * @param round the greatest that it knows
 * @param cost of its way to the root
 * @param parent the run of its parent; its own at the root
 * @param size the nodes of its subtree, or 0 while it does not know them all
 * @param subtree their numbers, once it has them
 * @param hints numbers that its {@link Placement} passes to those of its neighbours
 */
public record TreeAdvert(
    boolean waiting,
    Round round,
    int cost,
    long parent,
    int size,
    @Nullable Interval subtree,
    List<Integer> hints) {
  private static final int MAX_HINT_BYTES = 128;
  private static final int MAX_OTHER_BYTES = 47;

  static final int MAX_COST = 2_000_000;

  private static final int WAITING = 1;
  private static final int NUMBERED = 2;

  /** Returns the bytes of hints with which an advert fits a frame. */
  public static int maxHintBytes(Context context) {
    return Math.min(MAX_HINT_BYTES, context.maxFrame() - MAX_OTHER_BYTES);
  }

  MessageWriter write(MessageWriter out) {
    out.varint((waiting ? WAITING : 0) | (subtree != null ? NUMBERED : 0));
    out.varint(round.count()).int64(round.root()).varint(cost).int64(parent).varint(size);
    if (subtree != null) {
      subtree.write(out);
    }
    hints.forEach(number -> out.varint(Integer.toUnsignedLong(number)));
    return out;
  }

  /** Reads the advert of the node with that run. */
  static TreeAdvert read(ByteBuffer in, long sender) {
    int flags = Wire.getVarint(in, WAITING | NUMBERED);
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
    Wire.require(in.remaining() <= MAX_HINT_BYTES, "hints too long");
    List<Integer> hints = new ArrayList<>();
    while (in.hasRemaining()) {

      hints.add((int) Wire.getVarlong(in));
    }
    return new TreeAdvert((flags & WAITING) != 0, round, cost, parent, size, subtree, hints);
  }
}
