package dev.earshot.bench.air;

import java.util.List;

/** Runs every {@link Case} on the simulator's shared medium. {@link Report} has the options. */
public final class Study {
  private Study() {}

  public static void main(String[] args) {
    Report.print(args, List.of(Case.values()), Trial::new);
  }
}
