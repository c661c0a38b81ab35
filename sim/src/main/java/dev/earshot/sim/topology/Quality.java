package dev.earshot.sim.topology;

import dev.earshot.sim.text.InputFile;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How good a link is, as its fields say, whatever the format around them.
 *
 * @param backward the value from the target to the source, or NaN if the link gives none
 */
record Quality(Metric metric, double forward, double backward) {
  /** The fields that {@link #of} reads, by their plain names. */
  enum Field {
    DELIVERY("(delivery|pdr|prr|quality|reliability)(rate|ratio|chance|probability)?"),
    LOSS("(packet)?loss(rate)?"),
    SOURCE_TQ("sourcetq"),
    TARGET_TQ("targettq"),
    LQ("lq|linkquality"),
    NLQ("nlq|ilq|neighbou?rlinkquality"),
    ETX("etx|tcedgecost"),
    TQ("tq");

    private final Pattern names;

    Field(String names) {
      this.names = Pattern.compile("(" + names + ")%?");
    }

    static @Nullable Field named(String plainName) {
      for (Field field : values()) {
        if (field.names.matcher(plainName).matches()) {
          return field;
        }
      }
      return null;
    }
  }

  /** Returns null if none of the fields is given. None of them is empty. */
  static @Nullable Quality of(InputFile input, Map<Field, String> fields) throws IOException {
    String text = fields.get(Field.DELIVERY);
    if (text != null) {
      return of(input, Metric.DELIVERY, "delivery", text);
    }
    text = fields.get(Field.LOSS);
    if (text != null) {
      return new Quality(
          Metric.DELIVERY, 1 - Metric.DELIVERY.read(input, "loss", text), Double.NaN);
    }
    Quality both = pair(input, Metric.TQ, fields.get(Field.SOURCE_TQ), fields.get(Field.TARGET_TQ));
    if (both != null) {
      return both;
    }
    text = fields.get(Field.ETX);
    if (text != null && !(fields.containsKey(Field.LQ) && fields.containsKey(Field.NLQ))) {
      return of(input, Metric.ETX, "cost", text);
    }
    // In OLSR, a node's LQ is what it hears of its neighbour, and NLQ what the neighbour hears.
    both = pair(input, Metric.TQ, fields.get(Field.NLQ), fields.get(Field.LQ));
    text = fields.get(Field.TQ);
    return both != null || text == null ? both : of(input, Metric.TQ, "quality", text);
  }

  static Quality of(InputFile input, Metric metric, String what, String text) throws IOException {
    return new Quality(metric, metric.read(input, what, text), Double.NaN);
  }

  /** Tells whether this was read from one of two fields that belong together. */
  boolean lacksADirection(Set<Field> given, Set<Field> empty) {
    return metric == Metric.TQ
        && Double.isNaN(backward)
        && (given.contains(Field.SOURCE_TQ)
            || given.contains(Field.TARGET_TQ)
            || (given.contains(Field.LQ) && empty.contains(Field.NLQ))
            || (given.contains(Field.NLQ) && empty.contains(Field.LQ)));
  }

  /** One of the two alone holds both ways. */
  private static @Nullable Quality pair(
      InputFile input, Metric metric, @Nullable String forward, @Nullable String backward)
      throws IOException {
    if (forward != null && backward != null) {
      return new Quality(
          metric, metric.read(input, "quality", forward), metric.read(input, "quality", backward));
    }
    String one = forward != null ? forward : backward;
    return one == null ? null : of(input, metric, "quality", one);
  }
}
