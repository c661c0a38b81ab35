package dev.earshot.cli.sim;

import dev.earshot.cli.common.Json;
import dev.earshot.sim.Scenario;
import dev.earshot.sim.Snapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the report shows of one run. Its size has a bound, however long and large the run is. */
final class Recording implements Consumer<Snapshot> {
  private static final int MAX_POINTS = 300;
  private static final int MAX_FRAMES = 600;
  private static final int MAX_NODE_FRAMES = 150_000;

  /** The means of one figure in equal parts of the run. */
  private final class Curve {
    private final ToDoubleFunction<Snapshot> figure;
    private final double[] sums = new double[points];
    private final double[] weights = new double[points];

    Curve(ToDoubleFunction<Snapshot> figure) {
      this.figure = figure;
    }

    /** Adds a figure that holds at the snapshot's moment. */
    void addMoment(Snapshot snapshot) {
      add(partOf(snapshot, points), figure.applyAsDouble(snapshot), 1);
    }

    /** Adds a rate since the last snapshot, to each part by the time that they have in common. */
    void addRate(Snapshot snapshot) {
      double length = (double) scenario.duration().toMillis() / points;
      double from = lastMillis / length;
      double to = snapshot.time().toMillis() / length;
      for (int part = (int) from; part < Math.min(to, points); part++) {
        add(part, figure.applyAsDouble(snapshot), Math.min(to, part + 1) - Math.max(from, part));
      }
    }

    private void add(int part, double value, double weight) {
      if (Double.isFinite(value)) {
        sums[part] += weight * value;
        weights[part] += weight;
      }
    }

    List<Float> means() {
      return IntStream.range(0, points)
          .mapToObj(part -> (float) (sums[part] / weights[part]))
          .toList();
    }
  }

  private final Scenario scenario;
  private final int points;
  private final int frames;
  private final Curve falseAbsence;
  private final Curve stalePresence;
  private final Curve traffic;
  private final Curve channelLoad;
  private final List<String> states = new ArrayList<>();
  private final @Nullable ReplayFrames replay;
  private long lastMillis;

  /** The network is the same for all variants, so only one recording keeps its frames. */
  Recording(Scenario scenario, boolean keepsReplay) {
    this.scenario = scenario;
    long seconds = scenario.duration().toSeconds();
    // Two seconds a point at least, or beacons would make the traffic zigzag.
    points = (int) Math.min((seconds + 1) / 2, MAX_POINTS);
    frames =
        (int) Math.min(seconds, Math.min(MAX_FRAMES, MAX_NODE_FRAMES / scenario.nodes().size()));
    falseAbsence = new Curve(Snapshot::falseAbsence);
    stalePresence = new Curve(Snapshot::stalePresence);
    traffic = new Curve(Snapshot::bytesPerSecond);
    channelLoad = new Curve(Snapshot::channelLoad);
    replay = keepsReplay ? new ReplayFrames(scenario) : null;
  }

  @Override
  public void accept(Snapshot snapshot) {
    falseAbsence.addMoment(snapshot);
    stalePresence.addMoment(snapshot);
    traffic.addRate(snapshot);
    channelLoad.addRate(snapshot);
    lastMillis = snapshot.time().toMillis();
    if (partOf(snapshot, frames) >= states.size()) {
      StringBuilder state = new StringBuilder();
      scenario.nodes().forEach(id -> state.append(stateOf(snapshot, id)));
      states.add(state.toString());
      if (replay != null) {
        replay.add(snapshot);
      }
    }
  }

  /** Returns x for a node that has crashed, else the ninths of its view that are wrong. */
  private static char stateOf(Snapshot snapshot, String id) {
    return snapshot.isRunning(id) ? (char) ('0' + (int) Math.ceil(9 * snapshot.errorOf(id))) : 'x';
  }

  private int partOf(Snapshot snapshot, int parts) {
    long part = snapshot.time().toMillis() * parts / scenario.duration().toMillis();
    return (int) Math.min(parts - 1, part);
  }

  Json json() {
    return new Json()
        .put("falseAbsence", falseAbsence.means())
        .put("stalePresence", stalePresence.means())
        .put("traffic", traffic.means())
        .put("channelLoad", channelLoad.means())
        .put("states", states)
        .put("drawing", replay == null ? null : replay.json());
  }
}
