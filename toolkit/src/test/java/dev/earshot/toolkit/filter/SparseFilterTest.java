package dev.earshot.toolkit.filter;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SparseFilterTest {
  @ParameterizedTest(name = "{0} cells, of which the first {1} are used")
  @CsvSource({"64, 64", "1000, 1000", "268435456, 268435456", "268435456, 5000"})
  void behavesAsASortedMap(int cells, int used) {
    SplittableRandom random = new SplittableRandom(cells + used);
    SparseFilter filter = new SparseFilter(new FilterShape(cells, 1));
    Map<Integer, Integer> model = new TreeMap<>();
    for (int round = 1; round <= 100; round++) {
      int[] batch = random.ints(50, 0, used).distinct().sorted().toArray();
      filter.merge(CellFrames.zeros(batch), (cell, state, value) -> state + 1);
      IntStream.of(batch).forEach(cell -> model.merge(cell, 1, Integer::sum));
      if (round % 30 == 0) {
        filter.update((cell, state, value) -> cell % 3 == 0 ? 0 : state);
        model.keySet().removeIf(cell -> cell % 3 == 0);
      }
    }
    assertThat(IntStream.range(0, filter.size()).map(filter::cellAt).sorted())
        .containsExactlyElementsOf(model.keySet());
    IntStream.concat(model.keySet().stream().mapToInt(cell -> cell), random.ints(999, 0, cells))
        .forEach(cell -> assertThat(filter.stateOf(cell)).isEqualTo(model.getOrDefault(cell, 0)));
    CellBatch all = filter.select(state -> 0);
    assertThat(IntStream.range(0, all.size()).map(all::cell))
        .containsExactlyElementsOf(model.keySet());
  }

  @Test
  void aSnapshotDoesNotFollowLaterChanges() {
    SparseFilter filter = new SparseFilter(FilterShape.SPARSE);
    filter.merge(CellFrames.zeros(new int[] {5}), (cell, state, value) -> 1);
    SparseFilter snapshot = filter.snapshot();
    filter.merge(CellFrames.zeros(new int[] {2, 5}), (cell, state, value) -> 2);
    assertThat(snapshot.stateOf(5)).isEqualTo(1);
    assertThat(snapshot.stateOf(2)).isZero();

    filter.snapshot().update((cell, state, value) -> 3);
    assertThat(filter.stateOf(5)).isEqualTo(2);
  }

  @Test
  void cellsPastTheCapacityAreRefused() {
    SparseFilter filter = new SparseFilter(FilterShape.SPARSE);
    int[] tooMany = IntStream.rangeClosed(0, SparseFilter.CAPACITY).toArray();
    assertThat(filter.merge(CellFrames.zeros(tooMany), (cell, state, value) -> 1)).isFalse();
    assertThat(filter.size()).isEqualTo(SparseFilter.CAPACITY);
  }
}
