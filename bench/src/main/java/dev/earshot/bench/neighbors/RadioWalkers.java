package dev.earshot.bench.neighbors;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.bench.Mesh;
import dev.earshot.bench.Table;
import dev.earshot.sim.Position;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/**
 * Has {@code radio} forecast on random waypoint.
 *
 * @param fading whether a link's loss rises from 0 at half the range to 1 at the range. No geometry
 *     then says who is a neighbour, so the truth is what the node itself observes later
 */
record RadioWalkers(int nodes, int side, int range, double loss, boolean fading) {
  private static final List<RadioWalkers> CASES =
      List.of(
          new RadioWalkers(40, 1_000, 250, 0, false),
          new RadioWalkers(40, 1_000, 250, 0.1, false),
          new RadioWalkers(40, 1_000, 100, 0, false),
          new RadioWalkers(20, 400, 100, 0, false),
          new RadioWalkers(20, 1_000, 250, 0, true));

  /** The least past from which the node answers for five minutes ahead. */
  private static final Duration WARM_UP = Duration.ofMinutes(15);

  private static final Duration LENGTH = Duration.ofHours(1);
  private static final Duration SAMPLE = Duration.ofMillis(17_300);

  static void run(List<Long> seeds, boolean everyBin, Predicate<String> selected) {
    Table table = RadioForecasts.table();
    for (RadioWalkers walkers : CASES) {
      if (!selected.test(walkers.name())) {
        continue;
      }
      List<RadioForecasts> scores = RadioForecasts.forEachTimeAhead();
      seeds.forEach(seed -> walkers.run(seed, scores));
      scores.forEach(score -> score.print(table, walkers.name(), everyBin));
    }
  }

  private String name() {
    String links = fading ? ", fading" : loss > 0 ? Table.cell(", %.0f%% loss", 100 * loss) : "";
    return "%d in %d m, range %d m%s".formatted(nodes, side, range, links);
  }

  private void run(long seed, List<RadioForecasts> scores) {
    Mesh mesh = new Mesh(seed).without("lookup", "status", "broadcast", "route");
    Instant zero = mesh.sim.now();
    Routes routes = Routes.steady(seed, nodes, Walk.Ground.square(side), LENGTH);
    routes.plans().keySet().forEach(mesh::start);
    BiFunction<Earshot, Instant, Set<NodeId>> truth;
    if (fading) {
      Runnable relink = () -> fade(mesh, routes.positions(Duration.between(zero, mesh.sim.now())));
      mesh.sim.scheduler().every(Duration.ofSeconds(1), relink);
      truth = (node, time) -> node.neighborsAt(time).nodes();
    } else {
      mesh.sim.radio(range, loss);
      routes.plans().forEach((id, plans) -> mesh.sim.move(id, plans.firstEntry().getValue()));
      truth =
          (node, time) ->
              Routes.near(node.id().value(), routes.positions(Duration.between(zero, time)), range);
    }
    mesh.sim.run(WARM_UP);
    mesh.sim.scheduler().every(SAMPLE, () -> scores.forEach(score -> score.ask(mesh, truth)));
    mesh.sim.run(LENGTH.minus(WARM_UP));
  }

  private void fade(Mesh mesh, Map<String, Position> positions) {
    positions.forEach(
        (a, here) ->
            positions.forEach(
                (b, there) -> {
                  if (a.compareTo(b) < 0) {
                    double delivery =
                        Math.max(0, Math.min(1, 2 - 2 * here.distanceTo(there) / range));
                    mesh.sim.link(a, b, delivery, delivery);
                  }
                }));
  }
}
