package dev.earshot.cli.sim;

import dev.earshot.cli.common.Json;
import dev.earshot.cli.common.Units;
import dev.earshot.sim.Position;
import dev.earshot.sim.Scenario;
import dev.earshot.sim.Snapshot;
import dev.earshot.spi.Hashes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * The positions and links in each frame of a replay. A link is one number, and a frame lists those
 * that came or went. When these grow too many, a random half of all links is left out for good.
 */
final class ReplayFrames {
  private static final int MAX_CHANGES = 100_000;

  /** Positions are rounded to a grid with this many steps a side. */
  private static final int GRID_STEPS = 4_000;

  private final List<String> ids;
  private final Map<String, Integer> numbers = new HashMap<>();
  private final List<Double> times = new ArrayList<>();
  private final List<List<Position>> positions = new ArrayList<>();
  private final List<int[]> changes = new ArrayList<>();
  private int[] links = {};
  private int oneIn = 1;

  ReplayFrames(Scenario scenario) {
    ids = scenario.nodes();
    ids.forEach(id -> numbers.put(id, numbers.size()));
  }

  void add(Snapshot snapshot) {
    times.add(Units.seconds(snapshot.time()));
    positions.add(ids.stream().flatMap(id -> snapshot.positionOf(id).stream()).toList());
    IntStream.Builder all = IntStream.builder();
    snapshot.forEachLink((a, b) -> all.add(numberOf(a) * ids.size() + numberOf(b)));
    int[] now = all.build().filter(this::isKept).sorted().toArray();
    changes.add(IntStream.concat(without(now, links), without(links, now)).toArray());
    links = now;
    while (changes.stream().mapToInt(frame -> frame.length).sum() > MAX_CHANGES) {
      oneIn *= 2;
      changes.replaceAll(frame -> Arrays.stream(frame).filter(this::isKept).toArray());
      links = Arrays.stream(links).filter(this::isKept).toArray();
    }
  }

  private int numberOf(String id) {
    return Objects.requireNonNull(numbers.get(id));
  }

  private boolean isKept(int link) {
    return Hashes.mix(link) % oneIn == 0;
  }

  private static IntStream without(int[] these, int[] sorted) {
    return Arrays.stream(these).filter(link -> Arrays.binarySearch(sorted, link) < 0);
  }

  Json json() {
    DoubleSummaryStatistics x =
        positions.stream().flatMap(List::stream).mapToDouble(Position::x).summaryStatistics();
    DoubleSummaryStatistics y =
        positions.stream().flatMap(List::stream).mapToDouble(Position::y).summaryStatistics();
    double step =
        Math.max(1, Math.max(x.getMax() - x.getMin(), y.getMax() - y.getMin())) / GRID_STEPS;
    boolean still = positions.stream().allMatch(positions.get(0)::equals);
    List<List<Long>> frames = new ArrayList<>();
    for (List<Position> frame : still ? positions.subList(0, 1) : positions) {
      List<Long> steps = new ArrayList<>();
      for (Position place : frame) {
        steps.add(Math.round((place.x() - x.getMin()) / step));
        steps.add(Math.round((y.getMax() - place.y()) / step));
      }
      frames.add(steps);
    }
    return new Json()
        .put("times", times)
        .put("places", frames)
        .put("metresPerStep", step)
        .put("changes", changes.stream().map(f -> Arrays.stream(f).boxed().toList()).toList())
        .put("oneLinkIn", oneIn);
  }
}
