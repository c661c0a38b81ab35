package dev.earshot.sim.topology;

import dev.earshot.sim.text.InputFile;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.regex.Pattern;

/** A way to state how good one direction of a link is. */
enum Metric {
  /** The share that arrives. */
  DELIVERY,

  /** The transmissions until a datagram and its answer both arrive. */
  ETX,

  /** B.A.T.M.A.N.'s transmit quality, which programs write on one of three scales. */
  TQ,

  /** 255 divided by the transmit quality. */
  INVERSE_TQ;

  private static final double UNUSABLE_ETX = 4096;
  private static final double OLSRD_ETX_UNIT = 1024;
  private static final double BEST_TQ = 255;

  /** Half of a mesh's links are better than an inverse of 16, and than 16 of 255: both are 6%. */
  private static final double POOR = 16;

  private static final Pattern INFINITE = Pattern.compile("(?i)\\+?inf(inity|inite)?");

  /** Reads a value as the file has it. A share may have a percent sign. */
  double read(InputFile input, String what, String text) throws IOException {
    if (this != DELIVERY && this != TQ && INFINITE.matcher(text).matches()) {
      return Double.POSITIVE_INFINITY;
    }
    boolean isPercent = this != ETX && text.endsWith("%");
    double value =
        isPercent
            ? input.number(what, text.replace("%", "").strip()) / 100
            : input.number(what, text);
    String range =
        switch (this) {
          case DELIVERY -> value >= 0 && value <= 1 ? "" : "it runs from 0 to 1, or 0% to 100%";
          case ETX -> value >= 0 ? "" : "an ETX is 1 or more";
          case TQ -> value >= 0 && value <= BEST_TQ ? "" : "a TQ runs from 0 to 255";
          case INVERSE_TQ -> value >= 1 ? "" : "255 divided by a TQ is 1 or more";
        };
    if (!range.isEmpty()) {
      throw input.error("the %s is %s; %s".formatted(what, InputFile.quote(text), range));
    }
    return value;
  }

  /**
   * Returns what makes a delivery of each of a file's values, and warns if its scale is a guess.
   */
  DoubleUnaryOperator scaleOf(InputFile input, double[] values) {
    return switch (this) {
      case DELIVERY -> share -> share;
      case ETX -> etxScale(input, values);
      case TQ -> tqScale(input, Arrays.stream(values).filter(tq -> tq > 0).sorted().toArray());
      case INVERSE_TQ -> Metric::inverse;
    };
  }

  private static DoubleUnaryOperator etxScale(InputFile input, double[] values) {
    if (Arrays.stream(values).anyMatch(cost -> cost < 1)) {
      input.warn("an ETX below 1 is not possible, and is read as a perfect link");
    }
    double best = Arrays.stream(values).filter(cost -> cost >= 1).min().orElse(1);
    boolean isRaw = best >= OLSRD_ETX_UNIT && best < UNUSABLE_ETX;
    if (isRaw) {
      input.warn(
          "the ETX values begin at 1024 or more, so they are read on olsrd's scale, where that is perfect");
    } else if (best > POOR && best < UNUSABLE_ETX) {
      input.warn("even the best link loses most, since an ETX of 1 is read as perfect");
    }
    double unit = isRaw ? OLSRD_ETX_UNIT : 1;
    return cost -> cost / unit >= UNUSABLE_ETX ? 0 : 1 / Math.sqrt(Math.max(1, cost / unit));
  }

  private static DoubleUnaryOperator tqScale(InputFile input, double[] sorted) {
    if (sorted.length == 0 || sorted[sorted.length - 1] <= 1) {
      return share -> share;
    }
    if (sorted[0] >= 1 && sorted[(sorted.length - 1) / 2] < POOR) {
      input.warn(
          "read the qualities as batadv-vis writes them: 255 divided by TQ, so 1 is perfect");
      return Metric::inverse;
    }
    input.warn("read the qualities as TQ, where 255 is perfect");
    return tq -> tq < 1 ? tq : tq / BEST_TQ;
  }

  private static double inverse(double value) {
    return value == 0 ? 0 : 1 / value;
  }
}
