package dev.earshot.sim;

import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.sim.measure.DelayHistogram;
import dev.earshot.sim.model.NetworkModel;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ScenarioTest {
  @Test
  void theCountOfLinksIsThatOfAllMomentsTogether() {
    Scenario walk = Scenario.walk(3, 40, 1_000, 10, ofMinutes(5)).withRange(60);
    NetworkModel.LinkTracker survey = walk.model().trackLinks(walk.conditions());
    Set<List<Integer>> pairs = new HashSet<>();
    for (int millis = 0; millis <= 300_000; millis += 100) {
      int[] links = survey.linksAt(Duration.ofMillis(millis));
      for (int i = 0; i < links.length; i += 2) {
        pairs.add(List.of(links[i], links[i + 1]));
      }
    }

    assertThat(walk.countLinks()).isEqualTo(pairs.size()).isBetween(100, 700);
  }

  @Test
  void delaysKeepTheirQuantilesWithinTwoPercent() {
    DelayHistogram histogram = new DelayHistogram();
    Delays delays = new Delays(histogram);
    assertThat(delays.quantile(0.5)).isEmpty();
    for (int millis = 0; millis < 10_000; millis++) {
      histogram.add(millis);
    }

    assertThat(delays.quantile(0)).contains(Duration.ZERO);
    assertThat(delays.quantile(0.5).orElseThrow().toMillis()).isBetween(4_999L, 5_100L);
    assertThat(delays.quantile(1)).contains(Duration.ofMillis(9_999));
  }
}
