package dev.earshot.toolkit.filter;

import java.util.Arrays;

/**
 * A fixed set of cells in rising order, each with a state that may change. Copies share their
 * arrays until one of them changes a state.
 */
final class SortedCells {
  private static final int[] NO_CELLS = {};
  private static final char[] NO_STATES = {};

  private final FilterShape shape;
  private final int[] cells;
  private char[] states;
  private boolean shared;

  /** Cells per 2^32 of the filter, from which a search guesses an index. */
  private final long density;

  /** Takes over the arrays, which have equal lengths. */
  SortedCells(FilterShape shape, int[] cells, char[] states) {
    this.shape = shape;
    this.cells = cells;
    this.states = states;
    this.density = ((long) cells.length << 32) / shape.cells();
  }

  static SortedCells none(FilterShape shape) {
    return new SortedCells(shape, NO_CELLS, NO_STATES);
  }

  SortedCells copy() {
    SortedCells copy = new SortedCells(shape, cells, states);
    shared = copy.shared = true;
    return copy;
  }

  int size() {
    return cells.length;
  }

  int cellAt(int index) {
    return cells[index];
  }

  int stateAt(int index) {
    return states[index];
  }

  void setState(int index, int state) {
    if (states[index] != state) {
      if (shared) {
        states = states.clone();
        shared = false;
      }
      states[index] = (char) state;
    }
  }

  /** Returns the cell's state, or 0 if it is not among these. */
  int stateOf(int cell) {
    int index = indexOf(cell);
    return index < 0 ? 0 : states[index];
  }

  /** Returns these cells and the others, which have none in common with these. */
  SortedCells plus(SortedCells others) {
    int[] allCells = new int[size() + others.size()];
    char[] allStates = new char[allCells.length];
    int from = 0;
    for (int i = 0; i < others.size(); i++) {
      for (; from < size() && cells[from] < others.cells[i]; from++) {
        allCells[from + i] = cells[from];
        allStates[from + i] = states[from];
      }
      allCells[from + i] = others.cells[i];
      allStates[from + i] = others.states[i];
    }
    System.arraycopy(cells, from, allCells, from + others.size(), size() - from);
    System.arraycopy(states, from, allStates, from + others.size(), size() - from);
    return new SortedCells(shape, allCells, allStates);
  }

  /** Returns those whose state is not 0. */
  SortedCells withoutUnset() {
    int kept = 0;
    for (char state : states) {
      kept += state == 0 ? 0 : 1;
    }
    if (kept == size()) {
      return this;
    }
    int[] keptCells = new int[kept];
    char[] keptStates = new char[kept];
    for (int from = 0, to = 0; to < kept; from++) {
      if (states[from] != 0) {
        keptCells[to] = cells[from];
        keptStates[to++] = states[from];
      }
    }
    return new SortedCells(shape, keptCells, keptStates);
  }

  /** Returns the first index, from that one on, whose cell is not below the given one. */
  int skipTo(int cell, int from) {
    int at = from;
    while (at < cells.length && cells[at] < cell) {
      at++;
    }
    return at;
  }

  /**
   * Returns the cell's index, or a negative number. Hashes spread evenly, so two interpolations
   * land within a few places; a binary search covers cells that do not.
   */
  int indexOf(int cell) {
    int[] all = cells;
    int last = all.length - 1;
    if (last < 0) {
      return -1;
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
          return -1;
        }
        at++;
      } else if (at == 0 || all[at - 1] < cell) {
        return -1;
      } else {
        at--;
      }
    }
    return Arrays.binarySearch(all, cell);
  }
}
