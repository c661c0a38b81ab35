package dev.earshot.toolkit.filter;

import java.util.Arrays;

/** Collects cells in any order. Repeats are dropped whenever it is sorted or has to grow. */
public final class CellList {
  private static final int[] NONE = {};

  private int[] cells = NONE;
  private int size;

  public void add(int cell) {
    if (size == cells.length) {
      compact();
      cells = Arrays.copyOf(cells, Math.max(16, 4 * size));
    }
    cells[size++] = cell;
  }

  /** Returns the number of cells, in which some repeats may count. */
  public int size() {
    return size;
  }

  public int[] sorted() {
    compact();
    return Arrays.copyOf(cells, size);
  }

  /** Empties the list and frees its memory. */
  public void clear() {
    cells = NONE;
    size = 0;
  }

  private void compact() {
    Arrays.sort(cells, 0, size);
    int kept = 0;
    for (int i = 0; i < size; i++) {
      if (kept == 0 || cells[i] != cells[kept - 1]) {
        cells[kept++] = cells[i];
      }
    }
    size = kept;
  }
}
