package dev.earshot.dnssd;

import dev.earshot.spi.Text;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Logs each warning once an hour, and 100 in that time, since any device can cause them. */
final class Warnings implements Consumer<String> {
  private static final long HOUR_NANOS = Duration.ofHours(1).toNanos();
  private static final int MAX_LINES = 100;

  private final Map<String, Long> loggedAt = new LinkedHashMap<>();

  @Override
  public synchronized void accept(String line) {
    long now = System.nanoTime();
    loggedAt.values().removeIf(then -> now - then > HOUR_NANOS);
    if (loggedAt.size() < MAX_LINES && loggedAt.putIfAbsent(line, now) == null) {
      System.getLogger("dev.earshot").log(Level.WARNING, Text.escape(line));
    }
  }
}
