package dev.earshot.neighbors;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.Consumer;

/**
 * The intervals that are over. It is immutable, and shares all but its last block with the history
 * that it came from.
 *
 * <p>Intervals arrive roughly in the order of their ends, and each block is sorted by start. So a
 * search skips the blocks that end too early, and in the others stops at the first interval that
 * starts too late: it costs one step a block and one a result, however long the intervals are.
 */
final class History {
  /** The most intervals kept. Past it the oldest go, and their time becomes unknown. */
  static final int CAPACITY = 131_072;

  static final History EMPTY = new History(new Block[0], 0);

  private static final int BLOCK_SIZE = 256;
  private static final Comparator<NeighborInterval> BY_START =
      Comparator.comparingLong(NeighborInterval::start);

  private static final class Block {
    static final Block EMPTY = new Block(new NeighborInterval[0], Long.MIN_VALUE);

    final NeighborInterval[] intervals;
    final long lastEnd;

    Block(NeighborInterval[] intervals, long lastEnd) {
      this.intervals = intervals;
      this.lastEnd = lastEnd;
    }

    Block with(NeighborInterval interval) {
      int found = Arrays.binarySearch(intervals, interval, BY_START);
      int place = found < 0 ? ~found : found;
      NeighborInterval[] more = Arrays.copyOf(intervals, intervals.length + 1);
      System.arraycopy(intervals, place, more, place + 1, intervals.length - place);
      more[place] = interval;
      return new Block(more, Math.max(lastEnd, interval.end()));
    }
  }

  private final Block[] blocks;
  private final long completeFrom;

  private History(Block[] blocks, long completeFrom) {
    this.blocks = blocks;
    this.completeFrom = completeFrom;
  }

  /** Returns the time from which no interval has been dropped. */
  long completeFrom() {
    return completeFrom;
  }

  int size() {
    int last = blocks.length - 1;
    return last < 0 ? 0 : last * BLOCK_SIZE + blocks[last].intervals.length;
  }

  History with(NeighborInterval interval) {
    int size = size();
    if (size == CAPACITY) {
      return withoutFirstBlock().with(interval);
    }
    int last = size / BLOCK_SIZE;
    Block[] more = Arrays.copyOf(blocks, last + 1);
    more[last] = (last < blocks.length ? blocks[last] : Block.EMPTY).with(interval);
    return new History(more, completeFrom);
  }

  /** Drops the blocks that ended before the time. */
  History since(long time) {
    History rest = this;
    while (rest.blocks.length > 0 && rest.blocks[0].lastEnd < time) {
      rest = rest.withoutFirstBlock();
    }
    return rest;
  }

  private History withoutFirstBlock() {
    return new History(
        Arrays.copyOfRange(blocks, 1, blocks.length), Math.max(completeFrom, blocks[0].lastEnd));
  }

  /** Passes on each interval that holds a moment from one time to the other, both included. */
  void find(long from, long to, Consumer<NeighborInterval> found) {
    for (Block block : blocks) {
      if (block.lastEnd > from) {
        for (NeighborInterval interval : block.intervals) {
          if (interval.start() > to) {
            break;
          }
          if (interval.end() > from) {
            found.accept(interval);
          }
        }
      }
    }
  }
}
