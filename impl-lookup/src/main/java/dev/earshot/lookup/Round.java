package dev.earshot.lookup;

import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.spi.Hashes;

/**
 * One attempt to build the tree. Where two meet, the greater wins.
 *
 * @param count one more than that of any round that its root had heard of
 * @param root the run of the node that began it
 */
public record Round(long count, long root) implements Comparable<Round> {
  /** Begins a message that means something in this round alone. */
  MessageWriter message(int type) {
    return new MessageWriter(type).int32(tag());
  }

  /** Returns the four bytes that stand for it in such a message. */
  int tag() {
    return (int) Hashes.of(count, root);
  }

  @Override
  public int compareTo(Round other) {
    return count != other.count ? Long.compare(count, other.count) : Long.compare(root, other.root);
  }
}
