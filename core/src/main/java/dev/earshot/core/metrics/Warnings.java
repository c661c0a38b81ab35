package dev.earshot.core.metrics;

import java.lang.System.Logger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Logs each topic once, and remembers it for the diagnostics. Past the limit, further topics are
 * dropped.
 */
public final class Warnings {
  private static final int LIMIT = 100;

  private final Map<String, String> byTopic = new LinkedHashMap<>();

  public void once(String topic, String message) {
    once(topic, message, null);
  }

  public void once(String topic, String message, @Nullable Throwable cause) {
    if (remember(topic, message)) {
      System.getLogger("dev.earshot").log(Logger.Level.WARNING, message, cause);
    }
  }

  public synchronized boolean has(String topic) {
    return byTopic.containsKey(topic);
  }

  public synchronized List<String> all() {
    return List.copyOf(byTopic.values());
  }

  private synchronized boolean remember(String topic, String message) {
    return byTopic.size() < LIMIT && byTopic.putIfAbsent(topic, message) == null;
  }
}
