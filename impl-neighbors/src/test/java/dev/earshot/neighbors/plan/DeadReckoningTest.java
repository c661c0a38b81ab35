package dev.earshot.neighbors.plan;

import static dev.earshot.neighbors.NodeClock.NANOS_PER_SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.neighbors.plan.DeadReckoning.Report;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;

class DeadReckoningTest {
  /** Returns the mean error half a minute after a minute of reports with that noise each way. */
  private static double error(double noise, IntFunction<Point> truth) {
    SplittableRandom random = new SplittableRandom(1);
    double sum = 0;
    for (int run = 0; run < 50; run++) {
      List<Report> reports = new ArrayList<>();
      for (int second = 0; second <= 60; second++) {
        Point off = new Point(random.nextGaussian(), random.nextGaussian(), 0);
        reports.add(new Report(second * NANOS_PER_SECOND, truth.apply(second).plus(off, noise)));
      }
      sum +=
          DeadReckoning.of(reports, NANOS_PER_SECOND)
              .at(90 * NANOS_PER_SECOND)
              .distanceTo(truth.apply(90));
    }
    return sum / 50;
  }

  @Test
  void followsATurnWithinTwoExactReports() {
    assertThat(error(0, s -> new Point(2.0 * Math.min(s, 58), 3.0 * Math.max(0, s - 58), 0)))
        .isLessThan(0.01);
  }

  @Test
  void averagesNoiseOutOnAStraightWalk() {
    assertThat(error(5, s -> new Point(1.5 * s, 0, 0))).isLessThan(10);
  }

  @Test
  void doesNotTakeNoiseForMovement() {
    assertThat(error(5, s -> Point.ZERO)).isLessThan(5);
  }
}
