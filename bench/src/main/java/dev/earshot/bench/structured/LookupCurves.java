package dev.earshot.bench.structured;

import dev.earshot.bench.Plot;
import dev.earshot.bench.Summary;
import java.util.List;

/** What one lookup costs in meshes of several sizes. */
public final class LookupCurves {
  private LookupCurves() {}

  public static Plot bytes(List<Long> seeds) {
    return new Plot(
            "What the whole mesh sends for one lookup",
            "Nodes",
            "KB a lookup",
            20,
            50,
            100,
            200,
            500)
        .curve("lookup=pdi (default)", nodes -> kilobytes(seeds, (int) nodes, Scheme.PDI))
        .curve("lookup=rigs", nodes -> kilobytes(seeds, (int) nodes, Scheme.RIGS))
        .curve("lookup=valley-walk", nodes -> kilobytes(seeds, (int) nodes, Scheme.LM));
  }

  private static Summary kilobytes(List<Long> seeds, int nodes, Scheme scheme) {
    return Summary.of(
        seeds,
        seed -> new Costs(Graph.mesh(seed, nodes, 0), seed, scheme, 20).bytesOfLookups(500) / 1e3);
  }
}
