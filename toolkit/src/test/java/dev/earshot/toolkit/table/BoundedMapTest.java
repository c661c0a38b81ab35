package dev.earshot.toolkit.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BoundedMapTest {
  private long now;

  @Test
  void theEntryThatWasPutLongestAgoIsEvictedAndReported() {
    List<String> evicted = new ArrayList<>();
    BoundedMap<String, Integer> map = new BoundedMap<>(2);
    map.onEviction((key, value) -> evicted.add(key));
    assertThat(Stream.of("a", "b", "a", "c").map(key -> map.put(key, 0)))
        .containsExactly(true, true, false, true);
    assertThat(evicted).containsExactly("b");
    assertThat(map.get("b")).isNull();
  }

  @Test
  void anEntryExpiresAfterItsTtlAndIsThenNewAgain() {
    BoundedMap<String, Integer> map = new BoundedMap<>(2, 10, () -> now);
    map.put("a", 1);
    now = 10;
    assertThat(map.get("a")).isEqualTo(1);
    now = 11;
    assertThat(map.get("a")).isNull();
    assertThat(map.put("a", 2)).isTrue();
  }
}
