package dev.earshot.lookup;

import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Ranges;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The nodes of a subtree, as an immutable set. A numbered node is known by its number, and a guest
 * by a random one past the end of the ring.
 */
final class Members {
  /** The highest number of a guest. It takes four bytes as a varint. */
  static final int MAX_MEMBER = (1 << 28) - 1;

  private final int[] sorted;

  private Members(int[] sorted) {
    this.sorted = sorted;
  }

  static Members of(IntStream members) {
    int[] all = members.sorted().toArray();
    return new Members(
        IntStream.range(0, all.length)
            .filter(i -> i == 0 || all[i] != all[i - 1])
            .map(i -> all[i])
            .toArray());
  }

  static Members of(Interval subtree) {
    return of(IntStream.range(subtree.first(), subtree.first() + subtree.size()));
  }

  /** Reads the rest of a message, and refuses more than so many members. */
  static Members read(ByteBuffer in, int maxSize) {
    IntStream.Builder members = IntStream.builder();
    long[] size = {0};
    Ranges.read(in)
        .forEach(
            (start, end) -> {
              size[0] += end - start;
              Wire.require(end <= MAX_MEMBER + 1L && size[0] <= maxSize, "impossible members");
              IntStream.range((int) start, (int) end).forEach(members);
            });
    return new Members(members.build().toArray());
  }

  ByteBuffer toRanges() {
    Ranges ranges = new Ranges();
    stream().forEach(member -> ranges.add(member, member + 1L));
    return ranges.write(new FrameWriter(), Integer.MAX_VALUE).toBuffer();
  }

  boolean contains(int member) {
    return Arrays.binarySearch(sorted, member) >= 0;
  }

  boolean hasAnyBelow(int bound) {
    return sorted.length > 0 && sorted[0] < bound;
  }

  int size() {
    return sorted.length;
  }

  IntStream stream() {
    return Arrays.stream(sorted);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Members members && Arrays.equals(sorted, members.sorted);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(sorted);
  }
}
