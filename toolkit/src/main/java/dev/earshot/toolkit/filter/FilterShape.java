package dev.earshot.toolkit.filter;

import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Setting;
import java.util.List;

/**
 * The m and k of a Bloom filter.
 *
 * <p>The default is a huge filter with one hash. Only its set cells are stored and sent, so its
 * cost follows the number of nodes and nobody has to size it.
 *
 * @param cells m, the number of cells
 * @param hashes k, the number of cells that a token sets
 */
public record FilterShape(int cells, int hashes) {
  public static final int CELL_BITS = 28;
  public static final FilterShape SPARSE = new FilterShape(1 << CELL_BITS, 1);

  /** Returns the settings for m and k of the provider with that name. */
  public static List<Setting<Integer>> settings(String provider) {
    return List.of(
        Setting.integer(provider + ".cells", SPARSE.cells, 64, SPARSE.cells),
        Setting.integer(provider + ".hashes", SPARSE.hashes, 1, 16));
  }

  /** Returns the shape that those settings give. */
  public static FilterShape of(Context context, String provider) {
    List<Setting<Integer>> settings = settings(provider);
    return new FilterShape(context.get(settings.get(0)), context.get(settings.get(1)));
  }

  /** Returns the cell that the hash with this number picks for the token. */
  public int cell(long token, int hash) {
    return (int) (((Hashes.mix(token + hash * 0x9e3779b97f4a7c15L) >>> 32) * cells) >>> 32);
  }

  /** Returns the cells of all the tokens, sorted and without repeats. */
  public int[] cellsOf(long... tokens) {
    CellList all = new CellList();
    for (long token : tokens) {
      for (int hash = 0; hash < hashes; hash++) {
        all.add(cell(token, hash));
      }
    }
    return all.sorted();
  }

  /** Returns the chance that a token finds all its cells set by others. */
  public double falsePositiveChance(int setCells) {
    return Math.pow((double) setCells / cells, hashes);
  }

  @Override
  public String toString() {
    return "cells=" + cells + ", hashes=" + hashes;
  }
}
