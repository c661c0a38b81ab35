package dev.earshot.bench.presence;

import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.PresenceProtocol;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.openjdk.jol.vm.VM;

/** Weighs a node's presence state: its protocol and the view that the app reads. */
final class Footprint {
  /** A hash map's entry and its share of the table, which the walk does not enter. */
  private static final int ENTRY_BYTES = 48;

  static {
    // JOL can weigh records only with these.
    System.setProperty("jol.magicFieldOffset", "true");
    System.setProperty("jol.skipDynamicAttach", "true");
    System.setProperty("jol.skipHotspotSAAttach", "true");
  }

  private Footprint() {}

  static double kibibytes(Object node) {
    Deque<Object> roots = new ArrayDeque<>();
    walk(
        new ArrayDeque<>(Set.of(node)),
        object -> !object.getClass().getName().startsWith("dev.earshot.sim."),
        object -> {
          if (object instanceof PresenceProtocol || object instanceof PresenceProtocol.View) {
            roots.add(object);
          }
        });
    long[] bytes = {0};
    walk(
        roots,
        object ->
            !(object instanceof Context || object instanceof Link)
                && !object.getClass().getName().matches("dev\\.earshot\\.(sim|core)\\..*"),
        object -> bytes[0] += VM.current().sizeOf(object) + (long) ENTRY_BYTES * entries(object));
    return bytes[0] / 1024.0;
  }

  private static int entries(Object object) {
    return object instanceof Map<?, ?> map
        ? map.size()
        : object instanceof Collection<?> all ? all.size() : 0;
  }

  private static void walk(Deque<Object> open, Predicate<Object> enter, Consumer<Object> visit) {
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    while (!open.isEmpty()) {
      Object object = open.pop();
      if (!enter.test(object) || !seen.add(object)) {
        continue;
      }
      visit.accept(object);
      if (object instanceof Map<?, ?> map) {
        open.addAll(map.keySet());
        open.addAll(map.values());
      } else if (object instanceof Collection<?> all) {
        open.addAll(all);
      } else if (object.getClass().getName().startsWith("dev.earshot")) {
        Arrays.stream(object.getClass().getDeclaredFields())
            .filter(field -> !field.getType().isPrimitive())
            .filter(field -> !Modifier.isStatic(field.getModifiers()))
            .forEach(field -> follow(field, object, open));
      }
    }
  }

  private static void follow(Field field, Object owner, Deque<Object> open) {
    try {
      field.setAccessible(true);
      Object value = field.get(owner);
      if (value != null) {
        open.add(value);
      }
    } catch (IllegalAccessException e) {
      throw new IllegalStateException("Cannot read " + field, e);
    }
  }
}
