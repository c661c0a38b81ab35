package dev.earshot.sim.text;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Cuts a text into rows of cells. Quotes follow RFC 4180, so a cell may span lines. */
public final class RowScanner {
  private static final int MAX_CELLS = 1_000_000;

  /** What a spreadsheet shows for a number that it could not work out, as in #N/A or #DIV/0!. */
  private static final Pattern ERROR_CELL = Pattern.compile("#(N/A|[A-Z/0]{3,8}[!?])");

  private static final Pattern GROUPED = Pattern.compile("[1-9]\\d{0,2}( \\d{3}){1,4}([.,]\\d++)?");

  /** One row, without the empty cells at its end. A comment loses its marker. */
  public record Row(int line, boolean comment, List<String> cells) {
    public String cell(int column) {
      return column >= 0 && column < cells.size() ? cells.get(column) : "";
    }

    public int width() {
      return cells.size();
    }
  }

  private final InputFile input;
  private final String text;
  private final Separator separator;
  private int at;
  private int line;

  RowScanner(InputFile input, String text, Separator separator) {
    this.input = input;
    this.text = text;
    this.separator = separator;
  }

  static boolean isComment(String text, int at) {
    return text.startsWith("#", at)
        ? !ERROR_CELL.matcher(text).region(at, text.length()).lookingAt()
        : text.startsWith("%", at) || text.startsWith("//", at);
  }

  /** Tells whether the cell is a number with spaces between its thousands. */
  static boolean isGrouped(String cell) {
    return GROUPED.matcher(cell).matches();
  }

  boolean hasNext() {
    return at < text.length();
  }

  /** Reads the next row, which may be empty, and keeps at most so many of its cells. */
  Row next(int kept) throws IOException {
    int first = ++line;
    input.setLine(first);
    skipSpaces();
    boolean comment = isComment(text, at);
    while (comment && hasNext() && "#%/".indexOf(text.charAt(at)) >= 0) {
      at++;
    }
    List<String> cells = new ArrayList<>();
    for (boolean more = true; more; at++) {
      String cell = cell(comment);
      if (cells.size() < kept && !(cell.isEmpty() && separator == Separator.BLANKS)) {
        cells.add(cell);
      }
      if (cells.size() > MAX_CELLS) {
        throw input.error("the line has more values than the limit of " + MAX_CELLS);
      }
      more = !atLineEnd();
    }
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return new Row(first, comment, cells);
  }

  private String cell(boolean comment) throws IOException {
    skipSpaces();
    StringBuilder quoted = new StringBuilder(0);
    if (!comment && text.startsWith("\"", at)) {
      readQuoted(quoted);
    }
    int start = at;
    while (!atLineEnd() && !separator.matches(text.charAt(at))) {
      at++;
    }
    String rest = text.substring(start, at);
    String cell = (quoted.isEmpty() ? rest : quoted + rest).strip();
    return cell.indexOf(' ') > 0 && isGrouped(cell) ? cell.replace(" ", "") : withPlainMinus(cell);
  }

  /** Some locales and word processors write a negative number with a minus sign or an en dash. */
  private static String withPlainMinus(String cell) {
    if (!cell.startsWith("\u2212") && !cell.startsWith("\u2013")) {
      return cell;
    }
    String plain = "-" + cell.substring(1);
    return InputFile.isNumber(plain) ? plain : cell;
  }

  private void readQuoted(StringBuilder cell) throws IOException {
    while (true) {
      int end = text.indexOf('"', at + 1);
      if (end < 0) {
        throw input.error("a quote opens and never closes");
      }
      for (int i = at + 1; i < end; i++) {
        line += text.charAt(i) == '\n' ? 1 : 0;
      }
      cell.append(text, at + 1, end);
      at = end + 1;
      if (!text.startsWith("\"", at)) {
        return;
      }
      cell.append('"');
    }
  }

  private void skipSpaces() {
    while (hasNext() && text.charAt(at) == ' ') {
      at++;
    }
  }

  private boolean atLineEnd() {
    return !hasNext() || text.charAt(at) == '\n';
  }
}
