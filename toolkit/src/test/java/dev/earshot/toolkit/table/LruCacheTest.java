package dev.earshot.toolkit.table;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.earshot.spi.Context;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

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
    for (int seed = 0; seed < 200; seed++) {
      compare(seed, 1 + seed % 60);
    }
  }

  /** The build runs this class again on the version that it names. */
  @Test
  @EnabledIfSystemProperty(named = "caffeine", matches = ".+")
  void theNamedVersionIsTheOneTested() {
    assertThat(Caffeine.class.getProtectionDomain().getCodeSource().getLocation().toString())
        .endsWith("caffeine-" + System.getProperty("caffeine") + ".jar");
  }

  private static void compare(int seed, int capacity) {
    List<Integer> evicted = new ArrayList<>();
    List<Integer> expected = new ArrayList<>();
    LruCache<Integer, Integer> cache =
        new LruCache<>(NO_METERS, "t", capacity, (k, v) -> evicted.add(k));
    Map<Integer, Integer> reference = new LinkedHashMap<>(16, 0.75f, true);
    SplittableRandom random = new SplittableRandom(seed);

    for (int step = 0; step < 2_000; step++) {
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
      if (reference.size() > capacity) {
        expected.add(reference.keySet().iterator().next());
        reference.remove(expected.get(expected.size() - 1));
      }
      if (random.nextInt(50) == 0) {
        useManyInARow(cache, reference, random);
        assertThat(cache.oldest()).isEqualTo(reference.values().stream().findFirst().orElse(null));
      }
    }

    assertThat(evicted).hasSizeGreaterThan(50).isEqualTo(expected);
  }

  /** More uses than Caffeine buffers, with no new entry between them. */
  private static void useManyInARow(
      LruCache<Integer, Integer> cache, Map<Integer, Integer> reference, SplittableRandom random) {
    List<Integer> keys = List.copyOf(reference.keySet());
    boolean reads = random.nextBoolean();
    for (int i = 0; i < 40 && !keys.isEmpty(); i++) {
      Integer key = keys.get(random.nextInt(keys.size()));
      Integer value = reference.get(key);
      if (reads) {
        assertThat(cache.get(key)).isEqualTo(value);
      } else {
        cache.put(key, value);
      }
    }
  }
}
