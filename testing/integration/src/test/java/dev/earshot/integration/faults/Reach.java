package dev.earshot.integration.faults;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Counts what an object keeps alive. Unlike a reading of the heap, that is the same every time. */
final class Reach {
  private Reach() {}

  /** Returns the number of objects in reach. Of the JDK's own, it looks into collections only. */
  static long countFrom(Object root) {
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    Deque<Object> open = new ArrayDeque<>(Set.of(root));
    while (!open.isEmpty()) {
      referents(open.pop()).filter(Objects::nonNull).filter(seen::add).forEach(open::push);
    }
    return seen.size();
  }

  private static Stream<?> referents(Object object) {
    if (object instanceof Object[] array) {
      return Arrays.stream(array);
    }
    if (object instanceof AtomicReferenceArray<?> array) {
      return IntStream.range(0, array.length()).mapToObj(array::get);
    }
    if (object instanceof Map<?, ?> map) {
      return Stream.concat(map.keySet().stream(), map.values().stream());
    }
    if (object instanceof Collection<?> all) {
      return all.stream();
    }
    return Stream.<Class<?>>iterate(object.getClass(), Objects::nonNull, Class::getSuperclass)
        .flatMap(type -> Arrays.stream(type.getDeclaredFields()))
        .filter(field -> !field.getType().isPrimitive() && !Modifier.isStatic(field.getModifiers()))
        .filter(Field::trySetAccessible)
        .map(field -> read(field, object));
  }

  private static Object read(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new LinkageError(field.toString(), e);
    }
  }
}
