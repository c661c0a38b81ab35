package dev.earshot.toolkit.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class MovedRangesTest {
  @Test
  void numbersMoveAsBetweenBitSets() {
    SplittableRandom random = new SplittableRandom(1);
    Ranges[] ranges = {new Ranges(), new Ranges()};
    BitSet[] bits = {new BitSet(), new BitSet()};
    ranges[0].add(0, 30);
    ranges[0].add(31, 60);
    bits[0].set(0, 60);
    bits[0].clear(30);
    for (int step = 0; step < 2_000; step++) {
      int from = random.nextInt(2);
      int start = random.nextInt(64);
      int end = start + random.nextInt(12);
      BitSet moved = new BitSet();
      moved.set(start, end);
      moved.and(bits[from]);
      bits[from].andNot(moved);
      bits[1 - from].or(moved);

      assertThat(ranges[from].moveTo(ranges[1 - from], start, end)).isEqualTo(!moved.isEmpty());

      for (int side = 0; side < 2; side++) {
        for (int number = 0; number < 64; number++) {
          long first = bits[side].get(number) ? bits[side].previousClearBit(number) + 1 : -1;
          assertThat(ranges[side].startOf(number)).isEqualTo(first);
        }
      }
    }
  }

  @Test
  void theShortestRangesGoFirst() {
    Ranges ranges = new Ranges();
    ranges.add(0, 5);
    ranges.add(6, 7);
    ranges.add(8, 11);
    ranges.keepLongest(2);
    assertThat(ranges).hasToString("0-4 8-10");
  }
}
