package dev.earshot.sim.trace;

import dev.earshot.sim.model.LinkTable;
import dev.earshot.sim.text.Headings;
import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.text.RowScanner.Row;
import dev.earshot.sim.text.Table;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;

/** Reads a table with a link in each row. */
final class EdgeListReader {
  private static final Pattern DELIVERY =
      Pattern.compile("(delivery|pdr|prr|quality|reliability)(rate|ratio|chance|probability)?%?");
  private static final Pattern LOSS = Pattern.compile("(packet)?loss(rate)?%?");
  private static final Pattern ETX = Pattern.compile("etx");

  private final InputFile input;
  private final Table table;
  private final Headings headings;
  private final int delivery;
  private final int loss;
  private final int etx;

  private EdgeListReader(InputFile input) throws IOException {
    this.input = input;
    table = input.table();
    headings = table.headings();
    delivery = headings.find(DELIVERY);
    loss = headings.find(LOSS);
    etx = headings.find(ETX);
  }

  static LinkTable read(InputFile input) throws IOException {
    return new EdgeListReader(input).read();
  }

  private LinkTable read() throws IOException {
    if (table.sample().isEmpty()) {
      throw input.error("no links: expected rows of two node ids");
    }
    int from = Math.max(0, headings.from());
    int to = headings.from() < 0 ? 1 : headings.to();
    LinkTable topology = new LinkTable();
    table.forEach(
        row -> {
          if (row.cell(from).isEmpty() || row.cell(to).isEmpty()) {
            throw input.error("expected two node ids");
          }
          String a = input.ids.ofCell(row.cell(from));
          topology.addLink(a, input.ids.ofCell(row.cell(to)), chance(row));
        });
    warnOfGuesses(from, to);
    return topology;
  }

  private double chance(Row row) throws IOException {
    if (Math.max(delivery, Math.max(loss, etx)) >= 0 && row.width() > headings.names().size()) {
      throw input.error(
          "the row has more cells than there are headings; a decimal comma needs quotes here");
    }
    if (!row.cell(delivery).isEmpty()) {
      return share("delivery", row, delivery);
    }
    if (!row.cell(loss).isEmpty()) {
      return 1 - share("loss", row, loss);
    }
    return row.cell(etx).isEmpty() ? 1 : NetJsonReader.deliveryAtEtx(input, row.cell(etx));
  }

  private double share(String what, Row row, int column) throws IOException {
    String cell = row.cell(column);
    boolean percent = cell.endsWith("%") || headings.names().get(column).endsWith("%");
    double share = input.number(what, cell.replace("%", "").strip()) / (percent ? 100 : 1);
    if (share < 0 || share > 1) {
      throw input.error(
          "the " + what + " is " + InputFile.quote(cell) + "; it runs from 0 to 1, or 0% to 100%");
    }
    return share;
  }

  private void warnOfGuesses(int from, int to) {
    List<Row> rows = table.sample();
    Row first = rows.get(0);
    input.setLine(first.line());
    if (Math.max(delivery, Math.max(loss, etx)) < 0 && to < 2 && from < 2 && table.isNumeric(2)) {
      input.warn(
          "left out the third column, so links lose nothing; to use it, head it delivery, loss or"
              + " etx");
    }
    if (headings.time() >= 0) {
      input.warn("left out the times, so all links last; a contact's time is in seconds");
    }
    List<String> ids = List.of(first.cell(from), first.cell(to));
    if (headings.from() < 0
        && rows.size() > 2
        && ids.stream().allMatch(id -> id.chars().noneMatch(Character::isDigit))
        && rows.stream().skip(1).flatMap(row -> row.cells().stream()).noneMatch(ids::contains)) {
      input.warn("read as a link; if these are headings, call them source and target");
    }
  }
}
