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
    List<Spell> all = new ArrayList<>();
    History history = History.EMPTY;
    for (int i = 0; i < 3_000; i++) {
      long end = (long) i + random.nextInt(50);
      all.add(new Spell(PEER, end - 1 - random.nextInt(i % 50 == 0 ? 3_000 : 20), end));
      history = history.with(all.get(i));
    }
    for (int i = 0; i < 200; i++) {
      long from = random.nextInt(3_100);
      long to = from + random.nextInt(3);
      List<Spell> found = new ArrayList<>();
      history.find(from, to, found::add);
      assertThat(found)
          .containsExactlyInAnyOrderElementsOf(
              all.stream().filter(spell -> spell.start() <= to && spell.end() > from).toList());
    }
  }

  @Test
  void pastItsCapacityItSaysFromWhenItIsWhole() {
    History history = History.EMPTY;
    for (int i = 0; i < History.CAPACITY + 1_000; i++) {
      history = history.with(new Spell(PEER, i, i + 1));
    }
    List<Spell> found = new ArrayList<>();
    history.find(history.wholeFrom() - 1, history.wholeFrom(), found::add);

    assertThat(history.size()).isLessThanOrEqualTo(History.CAPACITY);
    assertThat(history.wholeFrom()).isBetween(1_000L, 1_256L);
    assertThat(found).extracting(Spell::start).containsExactly(history.wholeFrom());
    assertThat(history.since(Spell.FOREVER).size()).isZero();
  }
}
