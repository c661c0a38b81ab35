package dev.earshot.sim.measure;

import java.util.SplittableRandom;

/** Seeded random orders of nodes. */
public final class Permutations {
  private Permutations() {}

  /** Returns the numbers from 0 to below the count, shuffled. */
  public static int[] shuffled(int count, SplittableRandom random) {
    int[] order = new int[count];
    for (int i = 0; i < count; i++) {
      int other = random.nextInt(i + 1);
      order[i] = order[other];
      order[other] = i;
    }
    return order;
  }
}
