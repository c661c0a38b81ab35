package dev.earshot.toolkit.wire;

/** The low 32 bits of a run id, by which frames name a neighbour. */
public final class ShortRun {
  private ShortRun() {}

  public static int of(long run) {
    return (int) run;
  }
}
