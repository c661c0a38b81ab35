package dev.earshot.neighbors.plan;

import static dev.earshot.neighbors.NodeClock.NANOS_PER_SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.neighbors.plan.PlanErrors.Kind;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class PlanErrorsTest {
  private static final long MINUTE = 60 * NANOS_PER_SECOND;
  private static final double DEGREES_PER_METRE = 9e-6;
  private static final Point CENTRE = place(0, 0);

  private static Point place(double east, double north) {
    return Point.up(north * DEGREES_PER_METRE, east * DEGREES_PER_METRE).ground();
  }

  private static Displacement walk(Point from, Point to) {
    Track track = Track.of(List.of(Fix.of(0, from), Fix.of(MINUTE, to)));
    return Displacement.of(track, 0, MINUTE, CENTRE);
  }

  /** Returns the share of the draws that land within a metre of a place. */
  private static double shareAt(Point place, PlanErrors errors, Displacement foretold) {
    return LongStream.range(0, 500)
            .filter(seed -> errors.draw(Kind.MOVING, 0, foretold, seed).distanceTo(place) < 1)
            .count()
        / 500.0;
  }

  @Test
  void thoseWhoLeaveTheCrowdTurnBackAndThoseInItsMiddleGoOn() {
    PlanErrors errors = PlanErrors.NONE;
    for (int i = 0; i < 10; i++) {
      errors = errors.with(Kind.MOVING, 0, walk(place(100, 0), place(200, 0)), place(100, 0));
      errors = errors.with(Kind.MOVING, 0, walk(place(-100, 0), CENTRE), CENTRE);
    }

    assertThat(shareAt(place(0, 100), errors, walk(place(0, 100), place(0, 200))))
        .isGreaterThan(0.85);
    assertThat(shareAt(CENTRE, errors, walk(place(0, 100), CENTRE))).isGreaterThan(0.85);
  }

  @Test
  void aTurnTowardsTheCrowdStaysOneOnItsOtherSide() {
    PlanErrors errors = PlanErrors.NONE;
    for (int i = 0; i < 20; i++) {
      errors = errors.with(Kind.MOVING, 0, walk(place(0, 100), place(50, 100)), place(50, 70));
    }

    assertThat(shareAt(place(50, -70), errors, walk(place(0, -100), place(50, -100)))).isOne();
  }
}
