package dev.earshot.services;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Text;
import java.lang.System.Logger.Level;
import java.util.HashSet;
import java.util.Set;

/** Logs what no caller can be told. Peers can cause it, so the lines come at a bounded rate. */
final class ProblemLog {
  private static final long PERIOD_NANOS = SECONDS.toNanos(30);
  private static final int LINES_PER_PERIOD = 10;

  private final Set<String> logged = new HashSet<>();
  private long periodBegan = System.nanoTime();

  void warn(String line) {
    if (admit(line)) {
      System.getLogger("dev.earshot").log(Level.WARNING, Text.escape(line));
    }
  }

  private synchronized boolean admit(String line) {
    if (System.nanoTime() - periodBegan > PERIOD_NANOS) {
      periodBegan = System.nanoTime();
      logged.clear();
    }
    return logged.size() < LINES_PER_PERIOD && logged.add(line);
  }
}
