package dev.earshot.cli.common;

import dev.earshot.sim.Delays;
import dev.earshot.spi.Setting;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.util.Locale;
import picocli.CommandLine.TypeConversionException;

/** Reads durations, and writes figures for people: three digits, the same in every locale. */
public final class Units {
  private static final MathContext DIGITS = new MathContext(3);

  private Units() {}

  public static String number(double value) {
    if (!Double.isFinite(value)) {
      return "-";
    }
    return Math.abs(value) >= 1_000
        ? String.format(Locale.ROOT, "%,d", Math.round(value))
        : BigDecimal.valueOf(value).round(DIGITS).stripTrailingZeros().toPlainString();
  }

  /** Returns two digits, for an estimate. */
  public static String rough(double value) {
    return number(BigDecimal.valueOf(value).round(new MathContext(2)).doubleValue());
  }

  public static String count(long count, String noun) {
    return number((double) count) + " " + noun + (count == 1 ? "" : "s");
  }

  /** Reads a duration as the settings do. */
  public static Duration parseDuration(String text) {
    try {
      return Setting.duration("duration", "0s", "0s", "3650d").parser().apply(text.strip());
    } catch (IllegalArgumentException e) {
      throw new TypeConversionException(
          "'" + text + "' is not a duration such as 250ms, 60s, 10m, 2h or 7d");
    }
  }

  public static double seconds(Duration duration) {
    return duration.toMillis() / 1e3;
  }

  /** Returns a quantile of the delays, or NaN if none was seen. */
  public static double seconds(Delays delays, double share) {
    return delays.quantile(share).map(Units::seconds).orElse(Double.NaN);
  }

  /** Returns whole seconds as in "2 h 5 min 3 s". */
  public static String time(Duration time) {
    String text =
        part(time.toHours(), "h")
            + part(time.toMinutesPart(), "min")
            + part(time.toSecondsPart(), "s");
    return text.isEmpty() ? number(seconds(time)) + " s" : text.strip();
  }

  /** Returns a time that may be short or fall between seconds, as in "300 ms" or "1.5 s". */
  public static String briefTime(Duration time) {
    if (time.toNanosPart() == 0) {
      return time(time);
    }
    return time.toSeconds() == 0
        ? number(time.toNanos() / 1e6) + " ms"
        : number(seconds(time)) + " s";
  }

  public static String bitRate(long bitsPerSecond) {
    return bitsPerSecond >= 1_000_000
        ? number(bitsPerSecond / 1e6) + " Mbit/s"
        : number(bitsPerSecond / 1e3) + " kbit/s";
  }

  private static String part(long count, String unit) {
    return count == 0 ? "" : count + " " + unit + " ";
  }
}
