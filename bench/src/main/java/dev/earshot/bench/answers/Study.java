package dev.earshot.bench.answers;

import dev.earshot.bench.air.Experiment;
import dev.earshot.bench.air.Report;
import dev.earshot.bench.air.Trial;
import java.util.List;

/** Runs its cases with default settings on a shared medium. {@link Report} has the options. */
public final class Study {
  private static final int RATE = 6_000_000;
  private static final int FAST_RATE = 54_000_000;

  private static final List<Experiment> CASES =
      List.of(
          new Experiment("stalled-publisher", 5, RATE, trial -> Delays.stalls(trial, true)),
          new Experiment("stalled-relay", 5, RATE, trial -> Delays.stalls(trial, false)),
          new Experiment("access-point", 3, RATE, Delays::accessPoint),
          new Experiment("long-links", 3, RATE, Delays::longLinks),
          new Experiment("moving", 200, RATE, Delays::moving),
          new Experiment("staleness", 200, FAST_RATE, Caches::staleness),
          new Experiment("unchanged", 200, FAST_RATE, Caches::unchanged),
          new Experiment("big-watch", 10, RATE, Caches::bigWatch),
          new Experiment("bridges", 45, RATE, Bridges::measure));

  private Study() {}

  public static void main(String[] args) {
    Report.print(args, CASES, Trial::new);
  }
}
