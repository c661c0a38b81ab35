package dev.earshot.udp;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Setting;
import dev.earshot.udp.config.UdpSettings;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongSupplier;

/** The part of a node that a transport sees. */
public final class FakeContext {
  final List<String> warnings = new CopyOnWriteArrayList<>();
  final Map<String, Long> counts = new ConcurrentHashMap<>();
  final Map<String, LongSupplier> gauges = new ConcurrentHashMap<>();
  final Context context;

  FakeContext(Map<String, String> settings, Object given) {
    context =
        (Context)
            Proxy.newProxyInstance(
                Context.class.getClassLoader(),
                new Class<?>[] {Context.class},
                (proxy, method, args) ->
                    switch (method.getName()) {
                      case "get" -> value((Setting<?>) args[0], settings);
                      case "given" -> Optional.ofNullable(given);
                      case "counter" -> (Counter) n -> counts.merge((String) args[0], n, Long::sum);
                      case "gauge" -> gauges.put((String) args[0], (LongSupplier) args[1]);
                      case "warnOnce" -> warnings.add((String) args[1]);
                      case "beaconInterval" -> Duration.ofSeconds(2);
                      default -> throw new UnsupportedOperationException(method.getName());
                    });
  }

  public static UdpSettings settings(Map<String, String> settings) {
    return UdpSettings.of(new FakeContext(settings, null).context);
  }

  private static Object value(Setting<?> setting, Map<String, String> settings) {
    return setting.parser().apply(settings.getOrDefault(setting.key(), setting.defaultValue()));
  }
}
