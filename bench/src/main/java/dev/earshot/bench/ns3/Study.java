package dev.earshot.bench.ns3;

import dev.earshot.bench.air.Case;
import dev.earshot.bench.air.Report;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/**
 * Runs the shipped nodes on ns-3, or with {@code aodv} their presence beside ns-3's AODV. It needs
 * g++ and ns-3.
 *
 * <pre>
 * bench/run ns3 [the options of {@link Report}]
 * bench/run ns3 aodv [--nodes 200] [--flows 25] [--seconds 300] [--seeds 1] [--case REGEX]
 * </pre>
 */
public final class Study {
  /** These use the channel from the start, and need no fault and no fixed field. */
  private static final List<Case> CASES =
      List.of(Case.ROOM_60, Case.ROOM_200, Case.WATCH, Case.MOVING);

  private Study() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    Path program = ChannelBuild.program(Path.of(System.getProperty("bench", "bench")));
    if (args.length > 0 && args[0].equals("aodv")) {
      AodvReport.print(Arrays.copyOfRange(args, 1, args.length), program);
      return;
    }
    Report.print(
        args,
        CASES.stream().map(Case::experiment).toList(),
        setup -> new Ns3Trial(setup, program, Ns3Trial.STEP));
  }
}
