package dev.earshot.core;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Shows a node's meters in the app's Micrometer registry, tagged with network and node. */
final class RegistryBridge {
  private final MeterRegistry registry;
  private final Tags nodeTags;
  private final Queue<Meter> added = new ConcurrentLinkedQueue<>();

  private RegistryBridge(MeterRegistry registry, Setup setup) {
    this.registry = registry;
    this.nodeTags = Tags.of("network", setup.network(), "node", setup.id().value());
  }

  static @Nullable RegistryBridge find(Setup setup) {
    return setup.given(MeterRegistry.class).map(r -> new RegistryBridge(r, setup)).orElse(null);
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
