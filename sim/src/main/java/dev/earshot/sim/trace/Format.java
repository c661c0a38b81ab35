package dev.earshot.sim.trace;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.earshot.sim.text.Headings;
import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.text.JsonInput;
import dev.earshot.sim.text.RowScanner.Row;
import dev.earshot.sim.text.Table;
import dev.earshot.sim.text.XmlInput;
import dev.earshot.sim.topology.DotReader;
import dev.earshot.sim.topology.EdgeListReader;
import dev.earshot.spi.Text;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/** The formats of a network's file, and how to tell them apart by content. */
public enum Format {
  NETJSON,
  MESHVIEWER,
  OLSRD,
  BATADV_VIS,
  GRAPHML,
  DOT,
  EDGES,
  SOCIOPATTERNS,
  ONE,
  NS2,
  BONNMOTION,
  GPX;

  private static final Pattern OLSRD_JSON = Pattern.compile("(?i)\"lastHopIP\"\\s*+:");
  private static final Pattern BATADV_VIS_JSON = Pattern.compile("(?i)\"primary\"\\s*+:\\s*+\"");
  private static final Pattern MESHVIEWER_JSON = Pattern.compile("(?i)\"node_id\"\\s*+:");
  private static final Pattern NETJSON_TYPE = Pattern.compile("(?i)\"NetworkGraph\"");

  public static Format named(String name) {
    for (Format format : values()) {
      if (format.toString().equalsIgnoreCase(name)) {
        return format;
      }
    }
    throw new IllegalArgumentException(
        "The format is %s; it must be one of %s"
            .formatted(
                Text.quote(name),
                Arrays.stream(values()).map(Format::toString).collect(joining(", "))));
  }

  public static Format of(InputFile input) throws IOException {
    if ("gpx".equals(XmlInput.rootOf(input.text))) {
      return GPX;
    }
    Format links = ofLinks(input);
    if (links != EDGES) {
      return links;
    }
    return Ns2Reader.recognises(input.text) ? NS2 : ofTable(input, input.table());
  }

  /** Returns the format of a file that is known to hold a fixed topology. */
  public static Format ofLinks(InputFile input) throws IOException {
    String text = input.text;
    if ("graphml".equals(XmlInput.rootOf(text))) {
      return GRAPHML;
    }
    if (DotReader.recognises(text)) {
      return DotReader.isOfBatadvVis(text) ? BATADV_VIS : DotReader.isOfOlsrd(text) ? OLSRD : DOT;
    }
    boolean isJson = JsonInput.recognises(text);
    if (!isJson && EdgeListReader.isOfOlsrd(text)) {
      return OLSRD;
    }
    if (isJson && NETJSON_TYPE.matcher(text).find()) {
      return NETJSON;
    }
    UnreadFormats.refuse(input);
    if (!isJson) {
      return EDGES;
    }
    if (OLSRD_JSON.matcher(text).find()) {
      return OLSRD;
    }
    if (BATADV_VIS_JSON.matcher(text).find()) {
      return BATADV_VIS;
    }
    return MESHVIEWER_JSON.matcher(text).find() ? MESHVIEWER : NETJSON;
  }

  private static Format ofTable(InputFile input, Table table) throws IOException {
    Headings headings = table.headings();
    if (ContactReader.hasEvents(table)) {
      return ONE;
    }
    if (headings.time() >= 0 && (headings.from() < 0 || table.isNumeric(headings.time()))) {
      return headings.from() < 0 && headings.names().contains("x") ? BONNMOTION : SOCIOPATTERNS;
    }
    if (headings.from() >= 0) {
      return EDGES;
    }
    if (table.sample().stream().noneMatch(row -> row.width() >= 2)
        || (table.mostly(row -> row.width() > 3) && isProse(table))) {
      input.setLine(table.sample().isEmpty() ? 0 : table.sample().get(0).line());
      throw input.error(
          "this is none of the known formats: "
              + Arrays.stream(values()).map(Format::toString).collect(joining(", ")));
    }
    if (table.mostly(row -> row.width() < 3) || table.mostly(row -> !isNumber(row, 0))) {
      return EDGES;
    }
    if (table.mostly(row -> !isNumber(row, 1)) || table.mostly(row -> !isNumber(row, 2))) {
      // Of "20 alice bob", both ids are words. Of "1,2,wifi" or "1,gateway,0.9", one cell is.
      return table.isNumeric(1) || table.isNumeric(2) ? EDGES : SOCIOPATTERNS;
    }
    return ofNumbers(input, table);
  }

  /** Lines of prose differ in their number of words, while rows of a table do not. */
  private static boolean isProse(Table table) {
    int width = table.sample().get(table.sample().size() - 1).width();
    return !table.isNumeric(0)
        && (table.sample().size() == 1 || !table.mostly(row -> row.width() == width));
  }

  /** Three numbers may be "t i j", "t x y" or "source target weight". */
  private static Format ofNumbers(InputFile input, Table table) throws IOException {
    List<Row> rows =
        table.sample().stream()
            .filter(row -> isNumber(row, 0) && isNumber(row, 1) && isNumber(row, 2))
            .toList();
    boolean allAtZero = column(rows, 0).allMatch(time -> time == 0);
    if (BonnMotionReader.isIn3d(input.text)
        || rows.stream().anyMatch(Format::isTrajectory)
        || table.mostly(row -> isNumber(row, 1) && value(row, 1) % 1 != 0)
        || (allAtZero && table.mostly(row -> row.cell(0).length() > 1))) {
      return BONNMOTION;
    }
    Set<Double> firsts = column(rows, 0).boxed().collect(toSet());
    Set<Double> seconds = column(rows, 1).boxed().collect(toSet());
    double latest = column(rows, 0).max().orElse(0);
    boolean inSlots =
        latest >= ContactReader.SLOT_SECONDS
            && firsts.stream().allMatch(time -> (latest - time) % ContactReader.SLOT_SECONDS == 0);
    boolean sameIds = 3 * firsts.stream().filter(seconds::contains).count() >= firsts.size();
    boolean weights =
        column(rows, 2).anyMatch(weight -> weight % 1 != 0)
            || (sameIds && rows.size() > 2 && column(rows, 2).distinct().count() == 1);
    if (weights && !inSlots && !allAtZero) {
      return EDGES;
    }
    if (inSlots || (!sameIds && seconds.stream().allMatch(id -> id < latest))) {
      return SOCIOPATTERNS;
    }
    input.setLine(table.sample().get(0).line());
    throw input.error(
        "three numbers may be a contact (t i j), a link (source target weight) or a position"
            + " (t x y); put those headings above them, or name the format");
  }

  private static boolean isTrajectory(Row row) {
    return row.width() >= 6
        && row.width() % 3 == 0
        && row.cells().stream().allMatch(InputFile::isNumber)
        && value(row, 3) >= value(row, 0);
  }

  private static DoubleStream column(List<Row> rows, int column) {
    return rows.stream().mapToDouble(row -> value(row, column));
  }

  private static boolean isNumber(Row row, int column) {
    return InputFile.isNumber(row.cell(column));
  }

  private static double value(Row row, int column) {
    return Double.parseDouble(row.cell(column).replace(',', '.'));
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
