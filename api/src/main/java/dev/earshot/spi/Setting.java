package dev.earshot.spi;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A setting that the node knows.
 *
 * @param key lower case, with dots and dashes; one that ends in a dot stands for every longer key
 * @param defaultValue the text that holds when nobody sets it
 * @param parser reads the trimmed text, or throws an IllegalArgumentException whose message says
 *     what would be valid, beginning with "expected"
 * @param secret whether the value must stay out of logs, errors and diagnostics
 * @param <T> the type of the value
 */
@Experimental
public record Setting<T>(
    String key, String defaultValue, Function<String, T> parser, boolean secret) {
  private static final Pattern DURATION =
      Pattern.compile("(\\d{1,9}(?:\\.\\d{1,9})?) ?(ms|s|m|h|d)");

  /** Returns a setting with a parser of its own. */
  public static <T> Setting<T> of(String key, String defaultValue, Function<String, T> parser) {
    return new Setting<>(key, defaultValue, parser, false);
  }

  /** Returns a setting that takes a whole number, limits included. */
  public static Setting<Integer> integer(String key, int defaultValue, int min, int max) {
    String expected = "a whole number from " + min + " to " + max;
    return of(key, "" + defaultValue, inRange(Integer::valueOf, min, max, expected));
  }

  /** Returns a setting that takes a number, limits included. */
  public static Setting<Double> number(String key, double defaultValue, double min, double max) {
    String expected = "a number from " + min + " to " + max;
    return of(key, "" + defaultValue, inRange(Double::valueOf, min, max, expected));
  }

  /** Returns a setting that takes a duration such as 250ms, 1.5s, 10m, 24h or 7d. */
  public static Setting<Duration> duration(
      String key, String defaultValue, String min, String max) {
    String expected = "a duration from " + min + " to " + max + ", with a unit: ms, s, m, h or d";
    return of(
        key, defaultValue, inRange(Setting::duration, duration(min), duration(max), expected));
  }

  private static Duration duration(String text) {
    Matcher parts = DURATION.matcher(text.toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      throw new NumberFormatException(text);
    }
    long unitMillis =
        switch (parts.group(2)) {
          case "ms" -> 1;
          case "s" -> 1_000;
          case "m" -> 60_000;
          case "h" -> 3_600_000;
          default -> 86_400_000;
        };
    return Duration.ofMillis(
        new BigDecimal(parts.group(1)).multiply(BigDecimal.valueOf(unitMillis)).longValue());
  }

  /** Returns a setting that takes true or false. */
  public static Setting<Boolean> flag(String key, boolean defaultValue) {
    Function<String, String> words = oneOf(List.of("true", "false"));
    return of(key, "" + defaultValue, words.andThen(Boolean::valueOf));
  }

  /** Returns a setting that takes one of these words. The first is the default. */
  public static Setting<String> choice(String key, String... choices) {
    return of(key, choices[0], oneOf(List.of(choices)));
  }

  private static Function<String, String> oneOf(List<String> choices) {
    return text -> {
      String word = text.toLowerCase(Locale.ROOT);
      if (!choices.contains(word)) {
        throw new IllegalArgumentException("expected one of " + String.join(", ", choices));
      }
      return word;
    };
  }

  private static <T extends Comparable<T>> Function<String, T> inRange(
      Function<String, T> parser, T min, T max, String expected) {
    return text -> {
      T value;
      try {
        value = parser.apply(text);
      } catch (NumberFormatException e) {
        throw new IllegalArgumentException("expected " + expected, e);
      }
      if (value.compareTo(min) < 0 || value.compareTo(max) > 0) {
        throw new IllegalArgumentException("expected " + expected);
      }
      return value;
    };
  }
}
