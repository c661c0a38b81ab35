package dev.earshot.sim;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

/** The random waypoint model of movement. */
class RandomWaypointTest {

  @Test
  void aRandomWaypointWalkKeepsToItsSquareAndSpeedAndCanBeReplayed() {
    Movement walk = Movement.randomWaypoint(3, 100, 1, 2, ofSeconds(5));
    Position early = walk.at(ofSeconds(10));
    double travelled = 0;
    for (int second = 0; second < 1_000; second++) {
      Position here = walk.at(ofSeconds(second));
      double step = here.distanceTo(walk.at(ofSeconds(second + 1)));
      assertThat(step).isLessThanOrEqualTo(2);
      assertThat(List.of(here.x(), here.y())).allMatch(value -> value >= 0 && value <= 100);
      travelled += step;
    }
    assertThat(travelled).isGreaterThan(700);
    assertThat(walk.at(ofSeconds(10))).isEqualTo(early);
  }
}
