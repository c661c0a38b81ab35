package dev.earshot.toolkit;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/**
 * The set cells of a Bloom filter, in order, each with 16 bits of state that are its protocol's to
 * define. The state 0 means that a cell is not set. It takes 6 bytes a cell.
 */
public final class SparseFilter {
  /** Allows 10,000 nodes several tokens each. Further cells are refused. */
  public static final int CAPACITY = 1 << 16;

  /** Gives a cell's new state. It must not call the filter. */
  @FunctionalInterface
  public interface Rule {
    int apply(int cell, int state, int value);
  }

  private final FilterShape shape;
  private int[] cells = {};
  private char[] states = {};

  /** Cells per 2^32 of the filter, from which a search guesses an index. */
  private long density;

  public SparseFilter(FilterShape shape) {
    this.shape = shape;
  }

  /** Returns a copy that shares the cells, which are never changed in place. */
  public SparseFilter snapshot() {
    SparseFilter copy = new SparseFilter(shape);
    copy.replace(cells, states.clone());
    return copy;
  }

  public FilterShape shape() {
    return shape;
  }

  public int size() {
    return cells.length;
  }

  public int cellAt(int index) {
    return cells[index];
  }

  public int stateAt(int index) {
    return states[index];
  }

  public int stateOf(int cell) {
    int index = indexOf(cell);
    return index < 0 ? 0 : states[index];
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
    long[] fresh = null;
    int added = 0;
    boolean fits = true;
    for (int i = 0; i < batch.size(); i++) {
      int cell = batch.cell(i);
      int index = indexOf(cell);
      if (index >= 0) {
        states[index] = (char) rule.apply(cell, states[index], batch.value(i));
      } else if (size() + added == CAPACITY) {
        fits = false;
      } else {
        int state = rule.apply(cell, 0, batch.value(i));
        if (state != 0) {
          fresh = fresh == null ? new long[batch.size() - i] : fresh;
          fresh[added++] = (long) ~index << 44 | (long) state << FilterShape.CELL_BITS | cell;
        }
      }
    }
    if (fresh != null) {
      insert(fresh, added);
    }
    return fits;
  }

  /** Applies the rule to every set cell, with the value 0. Those that get the state 0 are unset. */
  public void update(Rule rule) {
    int kept = 0;
    for (int i = 0; i < size(); i++) {
      states[i] = (char) rule.apply(cells[i], states[i], 0);
      kept += states[i] == 0 ? 0 : 1;
    }
    if (kept < size()) {
      int[] keptCells = new int[kept];
      char[] keptStates = new char[kept];
      for (int from = 0, to = 0; to < kept; from++) {
        if (states[from] != 0) {
          keptCells[to] = cells[from];
          keptStates[to++] = states[from];
        }
      }
      replace(keptCells, keptStates);
    }
  }

  /** Returns every cell for whose state the function gives a value that is not negative. */
  public CellBatch select(IntUnaryOperator valueOf) {
    return select(cells, valueOf);
  }

  /** Does what {@link #select(IntUnaryOperator)} does, among some sorted cells. */
  public CellBatch select(int[] among, IntUnaryOperator valueOf) {
    int[] chosen = new int[among.length];
    byte[] values = new byte[among.length];
    int count = 0;
    for (int cell : among) {
      int state = stateOf(cell);
      int value = state == 0 ? -1 : valueOf.applyAsInt(state);
      if (value >= 0) {
        chosen[count] = cell;
        values[count++] = (byte) value;
      }
    }
    return new CellBatch(Arrays.copyOf(chosen, count), Arrays.copyOf(values, count));
  }

  /** Each entry holds an index to insert at, a state and a cell. */
  private void insert(long[] fresh, int count) {
    int[] newCells = new int[size() + count];
    char[] newStates = new char[size() + count];
    int copied = 0;
    for (int i = 0; i <= count; i++) {
      int at = i < count ? (int) (fresh[i] >>> 44) : size();
      System.arraycopy(cells, copied, newCells, copied + i, at - copied);
      System.arraycopy(states, copied, newStates, copied + i, at - copied);
      copied = at;
      if (i < count) {
        newCells[at + i] = (int) fresh[i] & ((1 << FilterShape.CELL_BITS) - 1);
        newStates[at + i] = (char) (fresh[i] >>> FilterShape.CELL_BITS);
      }
    }
    replace(newCells, newStates);
  }

  private void replace(int[] cells, char[] states) {
    this.cells = cells;
    this.states = states;
    this.density = ((long) cells.length << 32) / shape.cells();
  }

  /**
   * Returns the cell's index, or the complement of where it belongs. Hashes spread evenly, so two
   * interpolations land within a few places; a binary search covers cells that do not.
   */
  private int indexOf(int cell) {
    int[] all = cells;
    int last = all.length - 1;
    if (last < 0) {
      return ~0;
    }
    int at = (int) ((cell * density) >> 32);
    for (int round = 0; round < 2; round++) {
      at = Math.max(0, Math.min(last, at + (int) (((cell - all[at]) * density) >> 32)));
    }
    for (int steps = 0; steps < 24; steps++) {
      if (all[at] == cell) {
        return at;
      }
      if (all[at] < cell) {
        if (at == last || all[at + 1] > cell) {
          return ~(at + 1);
        }
        at++;
      } else if (at == 0 || all[at - 1] < cell) {
        return ~at;
      } else {
        at--;
      }
    }
    return Arrays.binarySearch(all, cell);
  }
}
