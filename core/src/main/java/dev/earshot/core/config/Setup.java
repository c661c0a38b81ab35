package dev.earshot.core.config;

import dev.earshot.NodeId;
import dev.earshot.core.metrics.Warnings;
import dev.earshot.spi.Host;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;

/** What a node is made from, once the builder has checked it. */
public record Setup(
    String network,
    NodeId id,
    Settings settings,
    Map<Class<?>, Object> objects,
    Host host,
    Executor listeners,
    Warnings warnings) {

  public <T> Optional<T> given(Class<T> type) {
    if (objects.containsKey(type)) {
      return Optional.of(type.cast(objects.get(type)));
    }
    return objects.values().stream().filter(type::isInstance).map(type::cast).findFirst();
  }
}
