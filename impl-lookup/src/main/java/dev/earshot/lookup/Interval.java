package dev.earshot.lookup;

import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.spi.Limits;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * A stretch of the ring on which the nodes are numbered. It may run past the last number to 0.
 *
 * @param first its first number
 * @param size how many numbers it has
 * @param ring how many numbers there are
 */
public record Interval(int first, int size, int ring) {
  public boolean contains(int number) {
    return Math.floorMod(number - first, ring) < size;
  }

  /** Returns the rest of the ring. */
  public Interval complement() {
    return new Interval((first + size) % ring, ring - size, ring);
  }

  /** Writes first, size and ring. */
  MessageWriter write(MessageWriter out) {
    return out.varint(first).varint(size).varint(ring);
  }

  /** Reads the numbers of a subtree. */
  static Interval readSubtree(ByteBuffer in) {
    return subtree(
        Wire.getVarint(in, Limits.NODES),
        Wire.getVarint(in, Limits.NODES),
        Wire.getVarint(in, Limits.NODES));
  }

  /** Refuses what cannot be a subtree's numbers: those never wrap, and only the root's have 0. */
  public static Interval subtree(int first, int size, int ring) {
    Wire.require(
        first >= 0 && size > 0 && size <= ring - first && (first == 0) == (size == ring),
        "impossible interval");
    return new Interval(first, size, ring);
  }
}
