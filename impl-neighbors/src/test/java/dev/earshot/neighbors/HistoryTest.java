package dev.earshot.neighbors;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.NodeId;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class HistoryTest {
  private static final NodeId PEER = NodeId.of("peer");

  @Test
  void findsWhatAFullScanFinds() {
    SplittableRandom random = new SplittableRandom(1);
    List<NeighborInterval> all = new ArrayList<>();
    History history = History.EMPTY;
    for (int i = 0; i < 3_000; i++) {
      long end = (long) i + random.nextInt(50);
      all.add(new NeighborInterval(PEER, end - 1 - random.nextInt(i % 50 == 0 ? 3_000 : 20), end));
      history = history.with(all.get(i));
    }
    for (int i = 0; i < 200; i++) {
      long from = random.nextInt(3_100);
      long to = from + random.nextInt(3);
      List<NeighborInterval> found = new ArrayList<>();
      history.find(from, to, found::add);
      assertThat(found)
          .containsExactlyInAnyOrderElementsOf(
              all.stream()
                  .filter(interval -> interval.start() <= to && interval.end() > from)
                  .toList());
    }
  }

  @Test
  void pastItsCapacityItSaysFromWhenItIsWhole() {
    History history = History.EMPTY;
    for (int i = 0; i < History.CAPACITY + 1_000; i++) {
      history = history.with(new NeighborInterval(PEER, i, i + 1));
    }
    List<NeighborInterval> found = new ArrayList<>();
    history.find(history.completeFrom() - 1, history.completeFrom(), found::add);

    assertThat(history.size()).isLessThanOrEqualTo(History.CAPACITY);
    assertThat(history.completeFrom()).isBetween(1_000L, 1_256L);
    assertThat(found).extracting(NeighborInterval::start).containsExactly(history.completeFrom());
    assertThat(history.since(NeighborInterval.FOREVER).size()).isZero();
  }
}
