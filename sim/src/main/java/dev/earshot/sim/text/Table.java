package dev.earshot.sim.text;

import dev.earshot.sim.text.RowScanner.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A table as people and spreadsheets save it: with any separator, and with titles, headings, blank
 * rows and comments. Its first rows decide where the data begins.
 */
public final class Table {
  /** Takes each row of data. Meanwhile, errors and warnings name that row's line. */
  public interface RowReader {
    void read(Row row) throws IOException;
  }

  /** The most rows of titles and headings. */
  private static final int MAX_PREAMBLE_ROWS = 20;

  private static final int SAMPLE_ROWS = 2_000;
  private static final int SAMPLE_CELLS = 60;
  private static final int MAX_COLUMNS_NAMED = 8;
  private static final Pattern WIDE_GAP = Pattern.compile(" *+\t[ \t]*+| {2,}+");

  private final InputFile input;
  private final String text;
  private final Separator separator;
  private final List<Row> comments = new ArrayList<>();
  private List<Row> sample = new ArrayList<>();
  private Headings headings = Headings.NONE;

  /** The empty columns to the left of a table that has no headings. */
  private int margin;

  Table(InputFile input, String text) throws IOException {
    this.input = input;
    this.text = text;
    this.separator = Separator.of(text);
    RowScanner cells = new RowScanner(input, text, separator);
    while (cells.hasNext() && sample.size() < SAMPLE_ROWS) {
      Row row = cells.next(SAMPLE_CELLS);
      if (row.width() > 0 && !row.comment()) {
        sample.add(row);
      } else if (row.width() > 1 && sample.isEmpty() && comments.size() < SAMPLE_ROWS) {
        comments.add(row);
      }
    }
    if (!findHeadings()) {
      skipTitles();
    }
    input.setLine(0);
  }

  public Headings headings() {
    return headings;
  }

  /** Returns the first rows of data, each with its first cells. */
  public List<Row> sample() {
    return sample;
  }

  /** Tells whether more than half of the first rows pass the test. */
  public boolean mostly(Predicate<Row> test) {
    return 2 * sample.stream().filter(test).count() > sample.size();
  }

  public boolean isNumeric(int column) {
    return mostly(row -> InputFile.isNumber(row.cell(column)));
  }

  public void forEach(RowReader reader) throws IOException {
    int first = sample.isEmpty() ? Integer.MAX_VALUE : sample.get(0).line();
    for (RowScanner cells = new RowScanner(input, text, separator); cells.hasNext(); ) {
      Row row = cells.next(Integer.MAX_VALUE);
      if (row.comment()) {
        warnIfLikeData(row);
      } else if (row.line() >= first && row.width() > 0 && !headings.areRepeatedIn(row)) {
        reader.read(tidy(row));
      }
    }
    input.setLine(0);
  }

  /**
   * Warns of the columns of numbers that a reader did not use, and adds the advice. One with an
   * empty heading is a spreadsheet's count of the rows.
   */
  public void warnOfNumbersLeftOut(IntPredicate isUsed, String advice) {
    List<String> names = headings.names();
    String unused =
        IntStream.range(0, sample.stream().mapToInt(Row::width).max().orElse(0))
            .filter(column -> !isUsed.test(column))
            .filter(column -> mostly(row -> InputFile.isAmount(row.cell(column))))
            .filter(column -> column >= names.size() || !names.get(column).isEmpty())
            .limit(MAX_COLUMNS_NAMED)
            .mapToObj(
                column ->
                    column < names.size()
                        ? InputFile.quote(names.get(column))
                        : "column " + (column + 1))
            .collect(Collectors.joining(", "));
    if (!unused.isEmpty()) {
      input.setLine(sample.get(0).line());
      input.warn("left out " + unused + advice);
    }
  }

  /** A row that begins with an id such as #2 would be mistaken for a comment. */
  private void warnIfLikeData(Row comment) {
    if (separator != Separator.BLANKS
        && !sample.isEmpty()
        && comment.width() == sample.get(0).width()
        && InputFile.isNumber(comment.cell(0))) {
      input.warn("left out as a comment; if it begins with an id, put that in quotes");
    }
  }

  private boolean findHeadings() {
    for (int i = 0; i < Math.min(sample.size(), MAX_PREAMBLE_ROWS); i++) {
      List<Row> below = sample.subList(i + 1, sample.size());
      Headings found = Headings.of(withSpacesKept(sample.get(i), below), below);
      // Further down, "a,b" is a link unless all above it is narrower, as titles are.
      int width = sample.get(i).width();
      boolean first = sample.subList(0, i).stream().allMatch(row -> isTitleOf(row, width, below));
      if (found != null && first && fits(found, below)) {
        headings = found;
        sample = below;
        return true;
      }
    }
    Row last = comments.isEmpty() ? null : comments.get(comments.size() - 1);
    Headings found = last == null ? null : Headings.of(last, sample);
    if (last != null && found != null && mostly(row -> row.width() == last.width())) {
      headings = fits(found, sample) ? found : Headings.NONE;
    }
    return !headings.names().isEmpty();
  }

  /** Where blanks part the cells, a heading such as "MAC 1" stands between wider gaps. */
  private Row withSpacesKept(Row row, List<Row> below) {
    if (separator != Separator.BLANKS || below.isEmpty() || row.width() <= below.get(0).width()) {
      return row;
    }
    int width = below.get(0).width();
    String line = text.lines().skip(row.line() - 1L).findFirst().orElse("").strip();
    List<String> cells = List.of(WIDE_GAP.split(line, SAMPLE_CELLS));
    if (cells.size() != width) {
      cells = Headings.joined(row.cells());
    }
    return cells.size() == width ? new Row(row.line(), false, cells) : row;
  }

  private boolean isTitleOf(Row row, int width, List<Row> below) {
    return row.width() != width
        || separator == Separator.BLANKS
        || row.cell(0).endsWith(":")
        || below.stream()
            .noneMatch(r -> r.cells().contains(row.cell(0)) || r.cells().contains(row.cell(1)));
  }

  /** The words of a title, such as "Contacts over time", do not line up with the columns. */
  private boolean fits(Headings found, List<Row> below) {
    if (separator != Separator.BLANKS || below.isEmpty()) {
      return true;
    }
    Row next = below.get(0);
    return Math.max(found.from(), found.to()) < next.width()
        && Headings.of(next, below.subList(1, below.size())) == null
        && (found.from() >= 0 ? found.from() <= 2 && found.to() <= 3 : found.time() == 0);
  }

  private void skipTitles() {
    while (!sample.isEmpty() && mostly(row -> row.cell(margin).isEmpty() && row.width() > margin)) {
      margin++;
    }
    sample = sample.stream().map(this::tidy).toList();
    List<Row> body = sample.subList(Math.min(sample.size() / 2, MAX_PREAMBLE_ROWS), sample.size());
    int titles = 0;
    while (titles < Math.min(sample.size() - 1, MAX_PREAMBLE_ROWS)
        && isTitle(sample.get(titles), body)) {
      titles++;
    }
    sample = sample.subList(titles, sample.size());
  }

  /** A title has words where the body has numbers. One such cell alone is a mistake in the data. */
  private boolean isTitle(Row row, List<Row> body) {
    int words = 0;
    for (int column = 0; column < 3; column++) {
      int at = column;
      long values = body.stream().filter(r -> Separator.isBare(r.cell(at))).count();
      words += 2 * values >= body.size() && !Separator.isBare(row.cell(column)) ? 1 : 0;
    }
    if (words >= 2 && !(row.width() <= 2 && InputFile.isNumber(row.cell(0)))) {
      return true;
    }
    if (row.cells().stream().limit(3).anyMatch(InputFile::isNumber)) {
      boolean isWider = words == 1 && body.stream().allMatch(r -> r.width() < row.width());
      if (isWider) {
        input.setLine(row.line());
        input.warn("left out as a title");
      }
      return isWider;
    }
    if (row.width() == 1 || (words == 1 && body.stream().anyMatch(r -> r.width() >= 3))) {
      return true;
    }
    boolean sentence =
        separator == Separator.BLANKS
            ? body.stream().allMatch(r -> r.width() < row.width())
            : row.cell(0).contains(" ")
                && row.cell(1).contains(" ")
                && body.stream().noneMatch(r -> (r.cell(0) + r.cell(1)).contains(" "));
    if (sentence) {
      input.setLine(row.line());
      input.warn("left out as a title");
    }
    return sentence;
  }

  /** Without headings, tabs may only be there to line the cells up. */
  private Row tidy(Row row) {
    List<String> cells = row.cells();
    if (separator == Separator.TAB && headings.names().isEmpty()) {
      cells = cells.stream().filter(cell -> !cell.isEmpty()).toList();
    } else if (margin > 0 && row.cell(0).isEmpty()) {
      cells = cells.subList(Math.min(margin, cells.size()), cells.size());
    }
    return new Row(row.line(), false, cells);
  }
}
