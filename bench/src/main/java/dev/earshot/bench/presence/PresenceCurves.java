package dev.earshot.bench.presence;

import dev.earshot.bench.Mesh;
import dev.earshot.bench.Plot;
import dev.earshot.bench.Summary;
import java.util.List;
import java.util.Map;

/** The experiments on idle traffic and on a crash, repeated along one axis each. */
public final class PresenceCurves {
  private PresenceCurves() {}

  public static Plot idleTraffic(List<Long> seeds) {
    return new Plot(
            "Idle traffic as the network grows", "Nodes", "B/s a node", 10, 20, 50, 100, 200, 500)
        .curve("default", nodes -> idle(seeds, (int) nodes, Map.of()))
        .curve("presence=bloom", nodes -> idle(seeds, (int) nodes, Map.of("presence", "bloom")))
        .curve(
            "phase.mode=periodic",
            nodes -> idle(seeds, (int) nodes, Map.of("phase.mode", "periodic")));
  }

  public static Plot crashDelay(List<Long> seeds) {
    return new Plot(
            "Time until all of 200 nodes know of a crash",
            "beacon.interval, s",
            "Seconds",
            0.5,
            1,
            2,
            5,
            10)
        .curve("no loss", interval -> crash(seeds, interval, 0))
        .curve("25% loss", interval -> crash(seeds, interval, 0.25));
  }

  private static Summary idle(List<Long> seeds, int nodes, Map<String, String> settings) {
    return Summary.of(
        seeds,
        seed ->
            Delays.idle(
                new Mesh(seed).sharing(Mesh.USUAL_RATE).set(settings),
                mesh -> mesh.startField(nodes, 0))[0]);
  }

  private static Summary crash(List<Long> seeds, double interval, double loss) {
    Map<String, String> settings = Map.of("beacon.interval", interval + "s");
    return Summary.of(
        seeds,
        seed ->
            Delays.departure(new Mesh(seed).sharing(Mesh.USUAL_RATE).set(settings), loss, false)[
                0]);
  }
}
