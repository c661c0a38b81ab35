package dev.earshot.bench.air;

import java.util.stream.Stream;

/** Runs every {@link Case} on the simulator's shared medium. {@link Report} has the options. */
public final class Study {
  private Study() {}

  public static void main(String[] args) {
    Report.print(args, Stream.of(Case.values()).map(Case::experiment).toList(), Trial::new);
  }
}
