package dev.earshot.sim.topology;

import dev.earshot.sim.model.LinkTable;
import dev.earshot.sim.text.Headings;
import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.text.RowScanner.Row;
import dev.earshot.sim.text.Table;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a table with a link in each row. */
public final class EdgeListReader {
  private static final Pattern OLSRD_TOPOLOGY =
      Pattern.compile("(?im)^[ \t\"]*+Table: *+Topology\\b.*+$");
  private static final Pattern OLSRD_TABLE = Pattern.compile("(?im)^[ \t\"]*+Table: ");

  private final InputFile input;
  private final Table table;
  private final Headings headings;
  private final Graph graph;
  private final int from;
  private final int to;
  private final int[] qualities;

  private EdgeListReader(InputFile input, Table table) {
    this.input = input;
    this.table = table;
    headings = table.headings();
    graph = new Graph(input);
    from = Math.max(0, headings.from());
    to = headings.from() < 0 ? 1 : headings.to();
    qualities =
        IntStream.range(0, headings.names().size())
            .filter(column -> Quality.Field.named(headings.names().get(column)) != null)
            .toArray();
  }

  public static LinkTable read(InputFile input) throws IOException {
    return new EdgeListReader(input, input.table()).read();
  }

  /** Tells whether the text is what olsrd's txtinfo plugin prints. */
  public static boolean isOfOlsrd(String text) {
    return OLSRD_TOPOLOGY.matcher(text).find();
  }

  /** Reads the topology among olsrd's tables. The others hold one node's view, or no links. */
  public static LinkTable readOlsrd(InputFile input) throws IOException {
    Matcher title = OLSRD_TOPOLOGY.matcher(input.text);
    if (!title.find()) {
      return read(input);
    }
    Matcher next = OLSRD_TABLE.matcher(input.text);
    int end = next.find(title.end()) ? next.start() : input.text.length();
    LinkTable links = new EdgeListReader(input, input.tableIn(title.end(), end)).read();
    if (title.find()) {
      input.setLine(0);
      input.warn("left out the topologies after the first");
    }
    return links;
  }

  private LinkTable read() throws IOException {
    if (table.sample().isEmpty()) {
      throw input.error("no links: expected rows of two node ids");
    }
    table.forEach(
        row -> {
          if (row.cell(from).isEmpty() || row.cell(to).isEmpty()) {
            throw input.error("expected two node ids");
          }
          String source = input.ids.ofCell(row.cell(from));
          graph.addLink(source, input.ids.ofCell(row.cell(to)), quality(row));
        });
    LinkTable links = graph.toTable();
    warnOfGuesses();
    return links;
  }

  private @Nullable Quality quality(Row row) throws IOException {
    if (qualities.length == 0) {
      return null;
    }
    if (row.width() > headings.names().size()) {
      throw input.error(
          "the row has more cells than there are headings; a decimal comma needs quotes here");
    }
    Map<String, String> values = new LinkedHashMap<>();
    for (int column : qualities) {
      values.putIfAbsent(headings.names().get(column), row.cell(column));
    }
    return graph.qualityIn(values);
  }

  private void warnOfGuesses() {
    List<Row> rows = table.sample();
    Row first = rows.get(0);
    input.setLine(first.line());
    int time = headings.time();
    if (time >= 0) {
      input.warn("left out the times, so all links last; a contact's time is in seconds");
    }
    boolean hasLq = headings.names().contains("lq");
    table.warnOfNumbersLeftOut(
        column ->
            column == from
                || column == to
                || column == time
                || IntStream.of(qualities).anyMatch(used -> used == column)
                // Beside LQ and NLQ, olsrd's cost says nothing new.
                || (hasLq && column == headings.names().indexOf("cost")),
        qualities.length > 0
            ? ""
            : ", so links lose nothing; a quality is headed delivery, loss, etx or tq");
    List<String> ids = List.of(first.cell(from), first.cell(to));
    if (headings.from() < 0
        && rows.size() > 2
        && ids.stream().allMatch(id -> id.chars().noneMatch(Character::isDigit))
        && rows.stream().skip(1).flatMap(row -> row.cells().stream()).noneMatch(ids::contains)) {
      input.warn("read as a link; if these are headings, call them source and target");
    }
  }
}
