package dev.earshot.core.metrics;

import dev.earshot.NodeId;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Shows a node's meters in the app's Micrometer registry, tagged with network and node. */
final class RegistryBridge {
  private final MeterRegistry registry;
  private final Tags nodeTags;
  private final List<Meter> added = new ArrayList<>();
  private final Set<Meter> earlier;

  private RegistryBridge(MeterRegistry registry, String network, NodeId id) {
    this.registry = registry;
    this.nodeTags = Tags.of("network", network, "node", id.value());
    earlier = registered();
    earlier.removeIf(meter -> !id.value().equals(meter.getId().getTag("node")));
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
    add(
        FunctionCounter.builder(name, value, count -> (double) count.getAsLong())
                .tags(nodeTags.and(tags))
            ::register);
  }

  void addGauge(String name, LongSupplier value, String... tags) {
    add(Gauge.builder(name, value::getAsLong).tags(nodeTags.and(tags))::register);
  }

  /** Leaves those that a later node has taken over. */
  void removeAll() {
    synchronized (RegistryBridge.class) {
      Set<Meter> registered = registered();
      added.stream().filter(registered::contains).forEach(registry::remove);
      added.clear();
      earlier.clear();
    }
  }

  /** A registry would answer with an earlier node's meter of the same id, so that one goes. */
  private void add(Function<MeterRegistry, Meter> register) {
    synchronized (RegistryBridge.class) {
      Meter meter = register.apply(registry);
      if (earlier.remove(meter)) {
        registry.remove(meter);
        meter = register.apply(registry);
      }
      added.add(meter);
    }
  }

  /** Meters with the same id are equal, so they are told apart by identity. */
  private Set<Meter> registered() {
    Set<Meter> meters = Collections.newSetFromMap(new IdentityHashMap<>());
    meters.addAll(registry.getMeters());
    return meters;
  }
}
