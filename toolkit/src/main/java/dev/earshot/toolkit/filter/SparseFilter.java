package dev.earshot.toolkit.filter;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The set cells of a Bloom filter, each with 16 bits of state that are its protocol's to define.
 * The state 0 means that a cell is not set. It takes 6 bytes a cell.
 *
 * <p>The latest cells are kept apart from the rest. While a large filter fills, they are the ones
 * that each neighbour repeats, and neither a new cell nor a snapshot has to copy the others.
 */
public final class SparseFilter {
  /** Allows 10,000 nodes several tokens each. Further cells are refused. */
  public static final int CAPACITY = 1 << 16;

  /** Gives a cell's new state. It must not call the filter. */
  @FunctionalInterface
  public interface Rule {
    int apply(int cell, int state, int value);
  }

  /** The recent cells join the rest once they are this many. */
  private static final int MAX_RECENT = 1_024;

  private final FilterShape shape;
  private SortedCells settled;
  private SortedCells recent;

  public SparseFilter(FilterShape shape) {
    this(shape, SortedCells.none(shape), SortedCells.none(shape));
  }

  private SparseFilter(FilterShape shape, SortedCells settled, SortedCells recent) {
    this.shape = shape;
    this.settled = settled;
    this.recent = recent;
  }

  /** Returns a copy, in constant time. Any thread may read one that nobody changes. */
  public SparseFilter snapshot() {
    return new SparseFilter(shape, settled.copy(), recent.copy());
  }

  public FilterShape shape() {
    return shape;
  }

  public int size() {
    return settled.size() + recent.size();
  }

  /** Returns the cell at a place below {@link #size}. Places are not in the order of the cells. */
  public int cellAt(int index) {
    return index < settled.size() ? settled.cellAt(index) : recent.cellAt(index - settled.size());
  }

  public int stateAt(int index) {
    return index < settled.size() ? settled.stateAt(index) : recent.stateAt(index - settled.size());
  }

  public int stateOf(int cell) {
    int state = settled.stateOf(cell);
    return state != 0 ? state : recent.stateOf(cell);
  }

  /** Tells whether every cell of the token has one of these state bits. */
  public boolean all(long token, int mask) {
    for (int hash = 0; hash < shape.hashes(); hash++) {
      if ((stateOf(shape.cell(token, hash)) & mask) == 0) {
        return false;
      }
    }
    return true;
  }

  /** Returns the greatest measure of the states of the token's cells. */
  public int max(long token, IntUnaryOperator measure) {
    int max = Integer.MIN_VALUE;
    for (int hash = 0; hash < shape.hashes(); hash++) {
      max = Math.max(max, measure.applyAsInt(stateOf(shape.cell(token, hash))));
    }
    return max;
  }

  /**
   * Applies the rule to each cell of the batch, set or not; it must leave a set cell set. Returns
   * false if some cells were left out because the filter is full.
   */
  public boolean merge(CellBatch batch, Rule rule) {
    int[] freshCells = {};
    char[] freshStates = {};
    int added = 0;
    boolean fits = true;
    for (int i = 0, near = 0; i < batch.size(); i++) {
      int cell = batch.cell(i);
      near = recent.skipTo(cell, near);
      boolean isRecent = near < recent.size() && recent.cellAt(near) == cell;
      SortedCells part = isRecent ? recent : settled;
      int index = isRecent ? near : settled.indexOf(cell);
      if (index >= 0) {
        part.setState(index, rule.apply(cell, part.stateAt(index), batch.value(i)));
      } else if (size() + added == CAPACITY) {
        fits = false;
      } else {
        int state = rule.apply(cell, 0, batch.value(i));
        if (state != 0) {
          if (added == 0) {
            freshCells = new int[batch.size() - i];
            freshStates = new char[freshCells.length];
          }
          freshCells[added] = cell;
          freshStates[added++] = (char) state;
        }
      }
    }
    if (added > 0) {
      if (recent.size() + added > MAX_RECENT) {
        settle();
      }
      recent = recent.plus(new SortedCells(shape, freshCells, freshStates).withoutUnset());
    }
    return fits;
  }

  /** Applies the rule to every set cell, with the value 0. Those that get the state 0 are unset. */
  public void update(Rule rule) {
    settle();
    for (int i = 0; i < settled.size(); i++) {
      settled.setState(i, rule.apply(settled.cellAt(i), settled.stateAt(i), 0));
    }
    settled = settled.withoutUnset();
  }

  /** Returns every cell for whose state the function gives a value that is not negative. */
  public CellBatch select(IntUnaryOperator valueOf) {
    settle();
    return select(IntStream.range(0, size()).map(settled::cellAt).toArray(), valueOf);
  }

  /** Does what {@link #select(IntUnaryOperator)} does, among some sorted cells. */
  public CellBatch select(int[] among, IntUnaryOperator valueOf) {
    int[] chosen = new int[among.length];
    byte[] values = new byte[among.length];
    int count = 0;
    for (int cell : among) {
      int state = recent.stateOf(cell);
      state = state != 0 ? state : settled.stateOf(cell);
      int value = state == 0 ? -1 : valueOf.applyAsInt(state);
      if (value >= 0) {
        chosen[count] = cell;
        values[count++] = (byte) value;
      }
    }
    return new CellBatch(Arrays.copyOf(chosen, count), Arrays.copyOf(values, count));
  }

  private void settle() {
    if (recent.size() > 0) {
      settled = settled.plus(recent);
      recent = SortedCells.none(shape);
    }
  }
}
