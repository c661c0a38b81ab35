package dev.earshot.core.metrics;

import dev.earshot.NodeId;
import dev.earshot.spi.Context.Counter;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A node's counters and gauges. They show in the diagnostics, and in a registry if it has one. */
public final class Meters {
  private static final String PREFIX = "earshot.";

  private static final class Count implements Counter, LongSupplier {
    private final AtomicLong value = new AtomicLong();

    @Override
    public void add(long amount) {
      value.addAndGet(amount);
    }

    @Override
    public long getAsLong() {
      return value.get();
    }
  }

  private record Name(String name, List<String> tags) {
    @Override
    public String toString() {
      StringBuilder text = new StringBuilder(PREFIX).append(name);
      for (int i = 0; i < tags.size(); i += 2) {
        text.append(i == 0 ? '{' : ',').append(tags.get(i)).append('=').append(tags.get(i + 1));
      }
      return text.append(tags.isEmpty() ? "" : "}").toString();
    }
  }

  private final Map<Name, LongSupplier> values = new ConcurrentHashMap<>();
  private final @Nullable RegistryBridge registry;

  /** Looks for a registry among the objects that the app gave to the builder. */
  public Meters(String network, NodeId id, Map<Class<?>, Object> given) {
    registry = given.isEmpty() || !hasMicrometer() ? null : RegistryBridge.find(network, id, given);
  }

  /**
   * An app may exclude Micrometer, or leave it off the module path. The bridge then cannot load.
   */
  private static boolean hasMicrometer() {
    try {
      Class<?> registry =
          Class.forName(
              "io.micrometer.core.instrument.MeterRegistry", false, Meters.class.getClassLoader());
      return Meters.class.getModule().canRead(registry.getModule());
    } catch (ClassNotFoundException | LinkageError absent) {
      return false;
    }
  }

  public Counter counter(String name, String... tags) {
    Count fresh = new Count();
    if (values.putIfAbsent(new Name(name, List.of(tags)), fresh) instanceof Count earlier) {
      return earlier;
    }
    if (registry != null) {
      registry.addCounter(PREFIX + name, fresh, tags);
    }
    return fresh;
  }

  public void gauge(String name, LongSupplier value, String... tags) {
    if (values.putIfAbsent(new Name(name, List.of(tags)), value) == null && registry != null) {
      registry.addGauge(PREFIX + name, value, tags);
    }
  }

  public Map<String, Long> snapshot() {
    Map<String, Long> snapshot = new TreeMap<>();
    values.forEach((name, value) -> snapshot.put(name.toString(), value.getAsLong()));
    return snapshot;
  }

  public void close() {
    if (registry != null) {
      registry.removeAll();
    }
  }
}
