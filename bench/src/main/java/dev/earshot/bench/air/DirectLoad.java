package dev.earshot.bench.air;

import dev.earshot.Earshot;
import dev.earshot.Subscription;
import dev.earshot.bench.Figure;
import dev.earshot.bench.Summary;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;

/**
 * Ten flows of direct messages between random nodes of a field. The load doubles every 30 s, until
 * it is ten times the best goodput so far. Goodput is what listeners get in a step's last 20 s.
 */
final class DirectLoad {
  private static final int FLOWS = 10;
  private static final int MESSAGE_BYTES = 1_000;
  private static final int OVERLOAD = 10;

  /** Both are bytes a second, of all flows together. */
  private record Step(double offered, double goodput) {}

  private final Trial trial;
  private final List<Earshot> shuffled;
  private long sent;
  private long received;

  private DirectLoad(Trial trial) {
    this.trial = trial;
    shuffled = new ArrayList<>(trial.nodes());
    Collections.shuffle(shuffled, new Random(trial.random.nextLong()));
    shuffled.forEach(node -> node.messages().onMessage("load", message -> received++));
  }

  static void measure(Trial trial) {
    trial.shareChannel();
    trial.startConnectedField();
    trial.settle(40);
    DoubleSupplier departures = trial.countFalseDepartures();
    List<Step> steps = new DirectLoad(trial).raiseLoad();
    double peak = peakOf(steps);
    if (peak == 0) {
      throw new Trial.Unfinished("delivered no message");
    }
    // A step that offers less than the peak cannot reach it.
    List<Step> full = steps.stream().filter(step -> step.offered() >= peak).toList();
    trial.record(Figure.gain("Peak goodput, kB/s"), peak / 1e3);
    trial.record(
        Figure.atLeast("Least goodput under overload, % of the peak", 70),
        100 * Summary.of(full, Step::goodput).min() / peak);
    // Below the peak's load, short flows may simply not be offered all that they could carry.
    List<Step> fromPeak = steps.stream().dropWhile(step -> step.goodput() < peak).toList();
    trial.record(
        Figure.atLeast("The same, at loads from the peak's up", 70),
        100 * Summary.of(fromPeak, Step::goodput).min() / peak);
    trial.record(Trial.FALSE_LEFT, departures.getAsDouble());
  }

  private List<Step> raiseLoad() {
    List<Step> steps = new ArrayList<>();
    double offered = trial.setup.rate() / 8.0 / 32;
    do {
      steps.add(offer(offered));
      offered *= 2;
    } while (offered < OVERLOAD * peakOf(steps));
    if (peakOf(steps) > 0) {
      steps.add(offer(OVERLOAD * peakOf(steps)));
    }
    return steps;
  }

  private static double peakOf(List<Step> steps) {
    return Summary.of(steps, Step::goodput).max();
  }

  private Step offer(double bytesPerSecond) {
    Duration gap = Duration.ofNanos((long) (1e9 * MESSAGE_BYTES / bytesPerSecond));
    try (Subscription unused = trial.sim.scheduler().every(gap, this::sendNext)) {
      trial.run(10);
      long before = received;
      trial.run(20);
      return new Step(bytesPerSecond, (received - before) * MESSAGE_BYTES / 20.0);
    }
  }

  /** Ignores the future, since a message that is refused shows as goodput that is missing. */
  private void sendNext() {
    int flow = (int) (sent++ % FLOWS);
    Earshot from = shuffled.get(2 * flow % shuffled.size());
    Earshot to = shuffled.get((2 * flow + 1) % shuffled.size());
    var unused = from.messages().send(to.id(), "load", new byte[MESSAGE_BYTES]);
  }
}
