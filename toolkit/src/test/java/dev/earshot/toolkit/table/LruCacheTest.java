package dev.earshot.toolkit.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.spi.Context;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class LruCacheTest {
  private static final Context NO_METERS =
      (Context)
          Proxy.newProxyInstance(
              Context.class.getClassLoader(),
              new Class<?>[] {Context.class},
              (proxy, method, arguments) -> (Context.Counter) amount -> {});

  /** Caffeine promises no exact order, so this guards against a version that changes it. */
  @Test
  void evictsWhatALinkedHashMapInAccessOrderWould() {
    List<Integer> evicted = new ArrayList<>();
    List<Integer> expected = new ArrayList<>();
    LruCache<Integer, Integer> cache = new LruCache<>(NO_METERS, "t", 50, (k, v) -> evicted.add(k));
    Map<Integer, Integer> reference = new LinkedHashMap<>(16, 0.75f, true);
    SplittableRandom random = new SplittableRandom(1);

    for (int step = 0; step < 20_000; step++) {
      int key = random.nextInt(1 + random.nextInt(200));
      switch (random.nextInt(10)) {
        case 0 -> assertThat(cache.remove(key)).isEqualTo(reference.remove(key));
        case 1 -> assertThat(cache.peek(key) != null).isEqualTo(reference.containsKey(key));
        case 2, 3, 4 -> {
          cache.put(key, step);
          reference.put(key, step);
        }
        default -> assertThat(cache.get(key)).isEqualTo(reference.get(key));
      }
      if (reference.size() > 50) {
        expected.add(reference.keySet().iterator().next());
        reference.remove(expected.get(expected.size() - 1));
      }
    }

    assertThat(evicted).hasSizeGreaterThan(1_000).isEqualTo(expected);
  }
}
