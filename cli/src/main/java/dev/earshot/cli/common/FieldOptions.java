package dev.earshot.cli.common;

import dev.earshot.spi.Limits;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/**
 * The options that {@code sim} and {@code plan} share: a field of nodes, its radio and settings.
 */
public final class FieldOptions {
  /** That of Tran's field: 200 nodes in a square of 1,500 m, with a range of 250 m. */
  private static final double STANDARD_DENSITY = 200 * Math.PI * 250 * 250 / (1_500 * 1_500);

  @Option(names = "--nodes", paramLabel = "N", description = "Nodes in the field. Default: 200.")
  @Nullable Integer nodes;

  @Option(
      names = "--density",
      paramLabel = "N",
      description = "Nodes within one radio's range, away from the edges. Default: 17.5.")
  @Nullable Double density;

  @Option(
      names = "--side",
      paramLabel = "METRES",
      description = "The side of the square, in place of --density.")
  @Nullable Double side;

  @Option(
      names = "--range",
      paramLabel = "METRES",
      description = "How far a radio reaches. Default: 250.")
  public double range = 250;

  @Option(
      names = "--loss",
      paramLabel = "SHARE",
      converter = Share.class,
      description = "What each link loses, as in 0.1 or 10%%. Default: 0.")
  public double loss;

  @Option(names = "--set", paramLabel = "KEY=VALUE", description = "A setting for all nodes.")
  public List<KeyValue> settings = new ArrayList<>();

  public boolean describesField() {
    return nodes != null || density != null || side != null;
  }

  public int nodes() {
    int count = Objects.requireNonNullElse(nodes, 200);
    if (count < 1 || count > Limits.NODES) {
      throw new IllegalArgumentException("--nodes runs from 1 to 10000, not " + count);
    }
    return count;
  }

  public double side() {
    if (side != null && density != null) {
      throw new IllegalArgumentException("give --density or --side, not both");
    }
    positive("--range", range);
    if (side != null) {
      return positive("--side", side);
    }
    double within = positive("--density", Objects.requireNonNullElse(density, STANDARD_DENSITY));
    return range * Math.sqrt(Math.PI * nodes() / within);
  }

  private static double positive(String option, double value) {
    if (!(value > 0 && Double.isFinite(value))) {
      throw new IllegalArgumentException(option + " must be above 0, not " + value);
    }
    return value;
  }

  /** Reads a share below 1. */
  static final class Share implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      String number = text.replace("%", "").replace(',', '.').strip();
      double share = number.matches("\\d*\\.?\\d+") ? Double.parseDouble(number) : Double.NaN;
      share /= text.contains("%") ? 100 : 1;
      if (!(share < 1)) {
        throw new TypeConversionException("'" + text + "' is not a share below 1, as 0.1 or 10%");
      }
      return share;
    }
  }
}
