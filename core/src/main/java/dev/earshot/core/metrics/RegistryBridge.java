package dev.earshot.core.metrics;

import dev.earshot.NodeId;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Shows a node's meters in the app's Micrometer registry, tagged with network and node. */
final class RegistryBridge {
  private final MeterRegistry registry;
  private final Tags nodeTags;
  private final Queue<Meter> added = new ConcurrentLinkedQueue<>();

  private RegistryBridge(MeterRegistry registry, String network, NodeId id) {
    this.registry = registry;
    this.nodeTags = Tags.of("network", network, "node", id.value());
  }

  static @Nullable RegistryBridge find(String network, NodeId id, Map<Class<?>, Object> given) {
    if (given.get(MeterRegistry.class) instanceof MeterRegistry registry) {
      return new RegistryBridge(registry, network, id);
    }
    for (Object object : given.values()) {
      if (object instanceof MeterRegistry registry) {
        return new RegistryBridge(registry, network, id);
      }
    }
    return null;
  }

  void addCounter(String name, LongSupplier value, String... tags) {
    added.add(
        FunctionCounter.builder(name, value, count -> (double) count.getAsLong())
            .tags(nodeTags.and(tags))
            .register(registry));
  }

  void addGauge(String name, LongSupplier value, String... tags) {
    added.add(Gauge.builder(name, value::getAsLong).tags(nodeTags.and(tags)).register(registry));
  }

  void removeAll() {
    for (Meter meter = added.poll(); meter != null; meter = added.poll()) {
      registry.remove(meter);
    }
  }
}
