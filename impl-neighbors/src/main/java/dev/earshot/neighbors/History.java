package dev.earshot.neighbors;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.Consumer;

/**
 * The spells that are over. It is immutable, and shares all but its last block with the history
 * that it came from.
 *
 * <p>Spells arrive roughly in the order of their ends, and each block is sorted by start. So a
 * search skips the blocks that end too early, and in the others stops at the first spell that
 * starts too late: it costs one step a block and one a result, however long the spells are.
 */
final class History {
  /** The most spells kept. Past it the oldest go, and their time becomes unknown. */
  static final int CAPACITY = 131_072;

  static final History EMPTY = new History(new Block[0], 0);

  private static final int BLOCK = 256;
  private static final Comparator<Spell> BY_START = Comparator.comparingLong(Spell::start);

  private static final class Block {
    static final Block EMPTY = new Block(new Spell[0], Long.MIN_VALUE);

    final Spell[] spells;
    final long lastEnd;

    Block(Spell[] spells, long lastEnd) {
      this.spells = spells;
      this.lastEnd = lastEnd;
    }

    Block with(Spell spell) {
      int found = Arrays.binarySearch(spells, spell, BY_START);
      int place = found < 0 ? ~found : found;
      Spell[] more = Arrays.copyOf(spells, spells.length + 1);
      System.arraycopy(spells, place, more, place + 1, spells.length - place);
      more[place] = spell;
      return new Block(more, Math.max(lastEnd, spell.end()));
    }
  }

  private final Block[] blocks;
  private final long wholeFrom;

  private History(Block[] blocks, long wholeFrom) {
    this.blocks = blocks;
    this.wholeFrom = wholeFrom;
  }

  /** Returns the time from which no spell has been dropped. */
  long wholeFrom() {
    return wholeFrom;
  }

  int size() {
    int last = blocks.length - 1;
    return last < 0 ? 0 : last * BLOCK + blocks[last].spells.length;
  }

  History with(Spell spell) {
    int size = size();
    if (size == CAPACITY) {
      return withoutFirstBlock().with(spell);
    }
    int last = size / BLOCK;
    Block[] more = Arrays.copyOf(blocks, last + 1);
    more[last] = (last < blocks.length ? blocks[last] : Block.EMPTY).with(spell);
    return new History(more, wholeFrom);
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
        Arrays.copyOfRange(blocks, 1, blocks.length), Math.max(wholeFrom, blocks[0].lastEnd));
  }

  /** Passes on each spell that holds a moment from one time to the other, both included. */
  void find(long from, long to, Consumer<Spell> found) {
    for (Block block : blocks) {
      if (block.lastEnd > from) {
        for (Spell spell : block.spells) {
          if (spell.start() > to) {
            break;
          }
          if (spell.end() > from) {
            found.accept(spell);
          }
        }
      }
    }
  }
}
