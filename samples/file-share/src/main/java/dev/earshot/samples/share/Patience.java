package dev.earshot.samples.share;

import java.time.Duration;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Spaces out tries ever further, until a time has passed without success. */
final class Patience {
  private static final long FIRST_PAUSE_MILLIS = 500;
  private static final long MAX_PAUSE_MILLIS = 4_000;

  /** Reads a time as the node's settings write it. */
  static final class Converter implements ITypeConverter<Duration> {
    private static final Map<String, Long> MILLIS =
        Map.of("ms", 1L, "s", 1_000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);

    @Override
    public Duration convert(String text) {
      Matcher time = Pattern.compile("(\\d{1,9})([a-z]+)").matcher(text);
      Long unit = time.matches() ? MILLIS.get(time.group(2)) : null;
      if (unit == null) {
        throw new TypeConversionException("'" + text + "' is not a time such as 0s, 30s, 5m or 2h");
      }
      return Duration.ofMillis(Long.parseLong(time.group(1)) * unit);
    }
  }

  private final Duration limit;
  private boolean renewed = true;
  private long since;
  private long pauseMillis;

  Patience(Duration limit) {
    this.limit = limit;
  }

  /** Has the time begin again with the next pause. */
  void renew() {
    renewed = true;
  }

  /** Waits a moment before the next try, or returns false if the time is up. */
  boolean pause() throws InterruptedException {
    since = renewed ? System.nanoTime() : since;
    pauseMillis = renewed ? FIRST_PAUSE_MILLIS : Math.min(2 * pauseMillis, MAX_PAUSE_MILLIS);
    renewed = false;
    long leftMillis = limit.minusNanos(System.nanoTime() - since).toMillis();
    if (leftMillis <= 0) {
      return false;
    }
    Thread.sleep(Math.min(pauseMillis, leftMillis));
    return true;
  }
}
