package dev.earshot.bench.ns3;

import dev.earshot.bench.air.Case;
import dev.earshot.bench.air.Report;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Runs the shipped nodes on ns-3, with the options of {@link Report}. It needs g++ and ns-3. */
public final class Study {
  /** These use the channel from the start, and need no fault and no fixed field. */
  private static final List<Case> CASES =
      List.of(Case.ROOM_60, Case.ROOM_200, Case.WATCH, Case.MOVING);

  private Study() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    Path program = ChannelBuild.program(Path.of(System.getProperty("bench", "bench")));
    Report.print(
        args, CASES.stream().map(Case::experiment).toList(), setup -> new Ns3Trial(setup, program));
  }
}
